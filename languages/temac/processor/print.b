// Lines of text: the RUNLOG's displays and dumps, and the message of a run that cannot go on.

MANIFEST
{ line_size = 240               // a longer line leaves in pieces

  decimal_format = 0
  octal_format
  character_format

  words_to_a_dump_line = 8
}

STATIC
{ line = VEC line_size / 4
  line_length = 0
  line_stream = output_stream
  blanks_owed = 0               // blanks are put only when something follows them
  reporting = FALSE             // whether text is an answer to the debugger
  said = 0                      // characters of that answer
}

LET say(character) BE
{ IF reporting DO { report_character(character); said +:= 1; RETURN }
  IF character = ' ' DO { blanks_owed +:= 1; RETURN }
  FOR blank = 1 TO blanks_owed DO add_to_line(' ')
  blanks_owed := 0
  add_to_line(character)
}

LET add_to_line(character) BE
{ IF line_length = line_size DO send_line()
  line%line_length := character
  line_length +:= 1
}

LET send_line() BE
{ monitor(write_service, line_stream, line, 0, line_length)
  line_length := 0
}

LET end_line() BE
{ blanks_owed := 0
  add_to_line('*N')
  send_line()
}

LET say_string(string) BE FOR index = 1 TO string%0 DO say(string%index)

LET say_characters(start, length) BE FOR place = start TO start + length - 1 DO say(decoded(character_at(place)))

LET say_cell(cell) BE FOR place = 0 TO 5 DO say(decoded(code_in(cell, place)))

LET say_name(name) BE FOR place = 0 TO 5 DO
  UNLESS code_in(name, place) = bcd_blank DO say(decoded(code_in(name, place)))

// The power of ten of a number's first digit, when it has at least `digits`.
LET leading_power(number, digits) = VALOF
{ LET power = 1
  WHILE number / power >= 10 | digits > 1 DO power, digits := 10 * power, digits - 1
  RESULTIS power
}

LET say_number(number, digits) BE
{ LET power = leading_power(ABS number, digits)
  IF number < 0 DO say('-')
  UNTIL power = 0 DO
  { say('0' + (ABS number) / power REM 10)
    power /:= 10
  }
}

LET say_octal(word, digits) BE FOR digit = digits - 1 TO 0 BY -1 DO say('0' + (word >> 3 * digit & 7))

// ---- DISPC, DISPI and DISPL. Each line begins with a blank, which was the printer's carriage control.

LET display_cell() BE
{ LET format = parameter()
  LET list = fetch_area()
  LET cell = list + !parameter() - 1
  LET label_length = parameter()
  IF label_length > 0 DO display_text(label_length)
  UNLESS !cell = 0 DO display_cells(cell, 1, format, FALSE)
  end_line()
}

LET display_message() BE display_text(parameter())

// The characters are in the calling sequence.
LET display_text(length) BE
{ say(' ')
  say_characters(6 * next_parameter, length)
  end_line()
}

LET display_list() BE
{ LET format = parameter()
  LET cells = fetch_area()
  display_cells(cells, parameter(), format, TRUE)
  end_line()
}

LET display_cells(cells, length, format, signed) BE FOR cell = cells TO cells + length - 1 DO
{ IF cell = cells | format ~= character_format DO say(' ')
  IF format = character_format DO say_cell(!cell)
  IF format = octal_format DO say_octal(!cell, 12)
  IF format = decimal_format DO
  { TEST (sign_field OF cell) = 1 THEN say('-') ELSE IF signed DO say('+')
    say_number(ABS !cell, 5)
  }
}

// Cells that are named without regard to the bounds of objects: PZE address,descriptors,cells. A dummy object's
// first cell is found by going through that many descriptors; then that many cells are passed.
LET fetch_area() = VALOF
{ LET head = next_parameter
  LET address = parameter()
  FOR descriptor = 1 TO tag_field OF head DO
  { address := address_field OF address
    IF address = 0 DO abandon("refers to a dummy object that has no value")
  }
  RESULTIS address + (decrement_field OF head)
}

// ---- SNAP, PDUMP and DUMP

// TSX SNAP,4; MON RUNLOG,,2; PZE first,,last.
LET snap(caller) BE
{ dump_registers("SNAP", caller)
  dump_storage(address_field OF (caller + 2), decrement_field OF (caller + 2))
  link!resume_at := caller + 3
}

// CALL DUMP(first,last,format,...). With no arguments, the whole program.
LET dump(caller) BE
{ LET arguments = decrement_field OF (caller + 1)
  dump_registers("DUMP", caller)
  IF arguments < 2 DO dump_storage(mailbox, link - 1)
  FOR limits = caller + 3 TO caller + arguments + 1 BY 3 DO
    dump_storage(address_field OF limits, address_field OF (limits + 1))
  link!resume_at := caller + 1
}

LET dump_registers(title, caller) BE
{ say(' ')
  say_string(title)
  dump_register(" AT ", caller, 5)
  dump_register("  AC ", link!saved_ac, 12)
  dump_register("  MQ ", link!saved_mq, 12)
  dump_register("  SI ", link!saved_indicators, 12)
  FOR number = 1 TO 7 DO dump_register(number = 1 -> "  XR ", " ", link!(saved_index + number), 5)
  end_line()
}

LET dump_register(title, value, digits) BE
{ say_string(title)
  say_octal(value, digits)
}

LET dump_storage(one_end, other_end) BE
{ LET lowest = min(one_end, other_end)
  FOR address = lowest - lowest REM words_to_a_dump_line TO max(one_end, other_end) BY words_to_a_dump_line DO
  { dump_register(" ", address, 5)
    say(' ')
    display_cells(address, words_to_a_dump_line, octal_format, FALSE)
    end_line()
  }
}

// ---- Failure

LET abandon(reason) BE
{ begin_failure(reason)
  end_failure("")
}

// The line is made into a string, so its first byte is kept for the length.
LET begin_failure(reason) BE
{ line_length, blanks_owed := 1, 0
  say_string("statement ")
  say_name(statement!statement_name)
  say(' ')
  say_string(reason)
}

LET end_failure(rest) BE
{ say_string(rest)
  line%0 := line_length - 1
  error_point(report_string, line)
  come_to_rest()
  fail_at_step(line)
}

// The compiler leaves its warnings in a unit, so that they are part of the run and of its recording.
LET show_warnings() BE
{ LET unit = "compiler-warnings"
  LET warnings = monitor(open_input_service, unit, 1, unit%0)
  IF warnings = 0 RETURN
  { LET character = monitor(get_service, warnings)
    IF character = endstreamch BREAK
    monitor(put_service, error_stream, character)
  } REPEAT
  monitor(close_service, warnings)
}
