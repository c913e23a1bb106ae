// The debugger's view of one line: its primitive, and the addresses that it names.

LET answer_step() BE
{ LET line, rest = VEC span_upper, VEC span_upper
  LET entry, target, count = ?, ?, 0
  UNLESS running DO { report_command(); RETURN }
  trim_blanks(line_statement(procedure, current_line, line))
  entry := primitives_beginning(capitalch(peek(copy_span(rest, line))))
  UNTIL entry!0 = 0 | take_prefix(rest, entry!0) DO entry +:= 2
  report_frame(entry!0 -> entry!0, "")
  report_value("")
  report_span(line)
  report_extent(step_document, line!span_limit)
  report_routine(entry!0 -> entry!1, obey_statement)
  target := entry!0 -> target_number(entry!1), 0
  UNTIL entry!0 = 0 | entry!1 = do_comment | is_empty(rest) DO
    TEST peek(rest) = '@' & is_letter(peek_ahead(rest, 1))
    THEN
    { LET bytes, first = rest!span_text!text_bytes, rest!span_first
      LET is_device = capitalch(peek_ahead(rest, 1)) = 'T' | capitalch(peek_ahead(rest, 1)) = 'P'
      pass_address(rest)
      count +:= 1
      IF is_device LOOP
      IF count = target DO report_target(bytes, first, rest!span_first)
      IF count ~= target | entry!1 = do_add | entry!1 = do_subtract DO report_operand(bytes, first, rest!span_first)
    }
    ELSE take(rest)
  report_end()
  report_fixed()
}

// A line's result is the value of its target.
LET answer_result() BE RETURN

LET report_command() BE
{ report_frame("TCL")
  report_value("")
  report_text(command_text)
  report_routine(obey_command)
  report_end()
}

// Which of its addresses a primitive stores into, from 1; or 0.
LET target_number(primitive) = VALOF
{ LET storing = TABLE do_add, do_subtract, do_set, do_move_values, do_move_elements, do_move_attributes,
                      do_move_subvalues, do_move_delimiter, do_move_character, do_move_hexadecimal, do_move_file,
                      do_next_in_sequence, do_open, do_open_linked, do_open_master, do_open_from, 0
  UNTIL !storing = 0 | !storing = primitive DO storing +:= 1
  RESULTIS !storing -> 1, primitive = do_read -> 2, 0
}

// It goes by the spelling alone, so that a faulty address is passed too.
LET pass_address(span) BE
{ take(span)
  WHILE is_letter(peek(span)) | is_digit(peek(span)) |
        peek(span) = ',' & (is_digit(peek_ahead(span, 1)) | peek_ahead(span, 1) = '@') DO
    IF take(span) = ',' DO take_if(span, '@')
}

// ---- Errors

// A primitive has not found what it was to work on. The procedure can test work bit 0 for that.
LET fail_primitive(format, name) BE
{ set_outcome(FALSE)
  error_point(describe_error, format, name)
}

LET describe_error(format, first, second, third) BE
{ LET cause = VEC text_upper
  start_text(cause)
  append_format(cause, format, first, second, third)
  report_text(cause)
}
