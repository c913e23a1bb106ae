// What the debugger is told about the control stack and about one address; see docs/protocol.md.

STATIC
{ answering = FALSE             // an abort is then an error in the question
  asked_address = VEC text_upper
  assigned = VEC text_upper
}

LET refuse_question(text) BE
{ report_error("")
  report_bytes(text!text_bytes, 0, text!text_length)
  stop(0)
}

LET report_span(span) BE
  FOR index = span!span_first TO span!span_limit - 1 DO report_character(visible(span!span_text!text_bytes%index))

LET report_text(text) BE
{ LET whole = VEC span_upper
  report_span(whole_span(whole, text))
}

// ---- Frames

// A place that MARK saved is a frame too, though it does not count towards the depth.
LET answer_frames() BE
{ report_control_frame(procedure, entry_line, step_document, step_offset, "")
  FOR number = stack_height - 1 TO 0 BY -1 DO
  { LET saved = saved_place(number)
    LET item = saved!saved_procedure
    TEST item
    THEN report_control_frame(item, saved!saved_entry, item!item_document,
                              line_record(item, saved!saved_line)!line_start,
                              (saved!saved_kind = marked -> " (MARK)", ""))
    ELSE report_control_frame(0, nowhere, keyboard_document, command_offset, "")
  }
}

// It is named for its item, and for the label at which that was entered.
LET report_control_frame(item, entry, document, offset, ending) BE
{ LET label = VEC span_upper
  report_frame(item -> "", "TCL")
  IF item DO report_text(item + item_name)
  IF item & entry ~= nowhere DO
  { report_character(' ')
    report_span(line_label(item, entry, label))
  }
  report_string(ending)
  report_position(document, offset)
  report_end()
}

LET answer_step_names() BE
{ LET label = VEC span_upper
  depend_on_cell(@running)
  UNLESS running RETURN
  depend_on_cell(@just_entered)
  depend_on_cell(@procedure)
  depend_on_cell(@current_line)
  depend_on_cell(procedure + item_lines)
  depend_on(line_record(procedure, current_line) + line_start, line_label_end + 1 - line_start)
  depend_on_span(line_label(procedure, current_line, label))
  depend_on_span(whole_span(label, procedure + item_name))
  IF just_entered DO
  { report_name("")
    report_text(procedure + item_name)
  }
  UNLESS is_empty(line_label(procedure, current_line, label)) DO
  { report_name("")
    report_span(label)
  }
}

// ---- One address

// Makes a span of the name as an address, since it may have blanks and lack its @.
LET spell_address(name, span) = VALOF
{ clear_text(asked_address)
  UNLESS name%0 > 0 & name%1 = '@' DO append_character(asked_address, '@')
  FOR index = 1 TO name%0 UNLESS name%index = ' ' DO append_character(asked_address, name%index)
  RESULTIS whole_span(span, asked_address)
}

// Reads the name as an address. The result is the level of the unit that it names:
// that of its last index if ,* follows, and otherwise data_level.
LET read_asked_address(name, place) = VALOF
{ LET rest, whole = VEC span_upper, VEC span_upper
  LET rank = data_level
  UNLESS take_address(spell_address(name, rest), place) DO reject_address(whole_span(whole, asked_address))
  IF place!place_kind = string_place & place!place_index_count & take_prefix(rest, ",**") DO
    rank := attribute_level + 1 - place!place_index_count
  UNLESS is_empty(rest) DO reject_address(whole_span(whole, asked_address))
  RESULTIS rank
}

LET answer_value(name) BE
{ LET place, value = VEC place_upper, VEC span_upper
  LET rank = ?
  answering := TRUE
  IF compstring(name, "HISTORY") = 0 DO { report_history(); RETURN }
  IF is_other_source(name) DO { report_other_source(name); RETURN }
  rank := read_asked_address(name, place)
  SWITCHON place!place_kind INTO
  { CASE counter_place: report_integer_variable(name, counters + place!place_number); RETURN
    CASE bit_place:     report_integer_variable(name, bits + place!place_number); RETURN
    CASE file_place:    report_work_file(place!place_number, work_file_level(place)); RETURN
  }
  report_variable(name)
  TEST is_current_end(place)
  THEN report_area(place!place_area)
  ELSE
  { LET exists = locate(place, value)
    TEST exists & rank ~= data_level
    THEN value!span_limit := unit_end(value!span_text, value!span_first, rank)
    ELSE place_value(place, value)
    report_data(value)
    UNLESS exists DO report_note("nothing is there")
  }
  report_end()
}

// What IF can test besides an address: a form of A, E or S.
LET is_other_source(name) = VALOF
{ LET initial = capitalch(name%1)
  RESULTIS name%0 = 1 -> initial = 'A' | initial = 'E' | initial = 'S',
           name%0 > 1 & initial = 'A' & (is_digit(name%2) | name%2 = '(' | name%2 = '@' | name%2 = ',')
}

LET report_other_source(name) BE
{ LET value = VEC span_upper
  clear_text(asked_address)
  append_string(asked_address, name)
  whole_span(statement, asked_address)
  take_source(value)
  UNLESS is_empty(statement) DO reject_source()
  report_variable(name)
  report_data(value)
  report_end()
}

// In the value, ^ ] and \ are marks. A string without an element number is replaced as a whole.
LET answer_assign(name) BE
{ LET place, value = VEC place_upper, VEC span_upper
  LET rank, area = ?, ?
  answering := TRUE
  rank := read_asked_address(name, place)
  area := place!place_area
  read_assigned_value(value)
  IF area = 0 DO check_assigned_number(place, value)
  IF place!place_kind = accumulator_place & span_length(value) > longest_accumulator DO
    reject("an accumulator holds at most %N characters", longest_accumulator)
  IF is_current_end(place) DO clear_area(area)
  IF place!place_kind = buffer_place & place!place_number = 0 DO place!place_number := 1
  store(place, value, max(rank, element_level), 1, (area -> area!area_delimiter, no_delimiter))
  answering := FALSE
}

LET read_assigned_value(value) BE
{ LET character = question_character()
  clear_text(assigned)
  UNTIL character = endstreamch DO
  { append_character(assigned, character = '^' -> attribute_mark, character = ']' -> value_mark,
                               character = '\' -> subvalue_mark, character)
    character := question_character()
  }
  whole_span(value, assigned)
}

LET check_assigned_number(place, value) BE
{ LET rest = VEC span_upper
  LET is_number = starts_signed(copy_span(rest, value))
  LET number = take_signed(rest)
  UNLESS is_empty(rest) DO is_number := FALSE
  SWITCHON place!place_kind INTO
  { CASE counter_place:
      UNLESS is_number & -counter_range / 2 <= number < counter_range / 2 DO
        reject("a counter holds an integer from -32768 to 32767")
      ENDCASE
    CASE bit_place:
      UNLESS is_number & 0 <= number <= 1 DO reject("a bit holds 0 or 1")
      ENDCASE
    DEFAULT:
      reject("a file, @T or @P cannot be given a value")
  }
}
