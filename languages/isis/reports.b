// Variables, frames and the run file, as the debugger is shown them.

MANIFEST { most_listed_parts = 1000 }   // of an array or a frame, as children; its value has them all

STATIC { part_name = VEC 4 }

// Sends what has been put to the debugger, in place of the terminal.
LET report_printed() BE
{ report_text(printed)
  clear_text(printed)
}

LET report_symbol(symbol) BE
  TEST symbol!symbol_kind = frame_symbol_kind
  THEN report_lines(symbol!symbol_value)
  ELSE { report_variable(symbol + symbol_name)
         IF symbol!symbol_document DO report_position(symbol!symbol_document, symbol!symbol_offset)
         report_contents(symbol!symbol_type, symbol!symbol_value)
       }

LET report_typed(name, type, place, is_internal) BE
{ report_variable(name)
  IF is_internal DO { report_internal(); report_transient() }
  report_contents(type, place)
}

// The rest of a variable.
LET report_contents(type, place) BE
{ LET field = type!type_fields
  report_value("")
  report_summary(type, value_at(type, place))
  report_note("")
  put_type(type, -1)
  report_printed()
  report_storage(type, place)
  IF type!type_kind = array_kind FOR number = 0 TO min(element_count(type), most_listed_parts) - 1 DO
  { put("[%N]", type!type_low + number)
    report_typed(take_part_name(), type!type_element, element_at(type, place, number), FALSE)
  }
  WHILE field DO
  { report_typed(field + field_name, field!field_type, place + field!field_offset, FALSE)
    field := field!field_next
  }
  report_end()
}

LET take_part_name() = VALOF
{ part_name%0 := 0
  FOR index = 0 TO printed!text_length - 1 DO extend_name(part_name, character_at(printed, index))
  clear_text(printed)
  RESULTIS part_name
}

LET report_storage(type, place) BE
  TEST ~type!type_has_strings THEN report_cells(place, type!type_words)
  ELSE TEST type ~= string_type THEN for_each_part(type, place, report_storage, 0)
  ELSE TEST place!text_length = 0 THEN report_cells(place + text_length, 1)
  ELSE report_byte_cells(place!text_bytes, 0, place!text_length)

// A value on one line, as 2.5 or [1, 2] or (N = 1, S = 'A').
LET report_summary(type, value) BE
{ put_summary(type, value)
  report_printed()
}

LET put_summary(type, value) BE SWITCHON type!type_kind INTO
{ CASE real_kind:
    put_shortest_form(value)
    ENDCASE
  CASE key_kind:
    put_unpadded(type, value)
    IF value REM key_unit = 0 DO printed!text_length -:= 1
    ENDCASE
  CASE array_kind:
    FOR number = 0 TO element_count(type) - 1 DO
    { put(number = 0 -> "[", ", ")
      put_part_summary(type!type_element, element_at(type, value, number))
    }
    put("]")
    ENDCASE
  CASE record_kind:
  { LET field = type!type_fields
    WHILE field DO
    { put("%S%S = ", (field = type!type_fields -> "(", ", "), field + field_name)
      put_part_summary(field!field_type, value + field!field_offset)
      field := field!field_next
    }
    put(")")
    ENDCASE
  }
  DEFAULT:
    put_unpadded(type, value)
}

LET put_part_summary(type, place) BE
  TEST type = string_type THEN put("'%T'", place) ELSE put_summary(type, value_at(type, place))

// A frame's value is its listing, and its children are its lines, named for their keys.
LET report_lines(frame) BE
{ LET count = frame!frame_count
  report_variable(frame_name(frame))
  report_value("")
  FOR index = 0 TO count - 1 DO
  { IF index > 0 DO put("*N")
    append_key_field(printed, line_at(frame, index)!line_key)
    put("=")
    report_printed()
    report_text(line_at(frame, index))
  }
  put("%Sframe of %N lines", (frame = active_frame -> "active ", ""), count)
  IF page_level(frame + frame_page, page_levels - 1)%0 DO put(", %T", page_name(frame + frame_page))
  report_note("")
  report_printed()
  report_cells(frame + frame_count, 1)
  FOR index = 0 TO count - 1 DO
  { report_cells(line_at(frame, index) + line_key, 1)
    report_storage(string_type, line_at(frame, index))
  }
  FOR index = 0 TO min(count, most_listed_parts) - 1 DO report_line(line_at(frame, index))
  report_end()
}

LET report_line(line) BE
{ put("[%S]", key_name(line!line_key))
  report_variable(take_part_name())
  report_value("")
  report_text(line)
  IF (line + line_tag)%0 DO report_note(line + line_tag)
  report_storage(string_type, line)
  report_end()
}

LET report_run_file() BE
{ report_variable("RUN")
  report_value("")
  report_bytes(run_file!text_bytes, 0, max(run_file!text_length - 1, 0))
  put("run file of %N lines", run_line_count)
  report_note("")
  report_printed()
  report_storage(string_type, run_file)
  report_end()
}
