// The terminal, the printer and the tape, and the primitives that use them.

MANIFEST { keyboard_stream = 1; screen_stream; error_stream; stacked_line_end = '<' }

STATIC
{ terminal_is_on = TRUE
  prompt = ':'                  // IN and IP keep the last one that was given
  saying = VEC text_upper
  shown = VEC text_upper
  typed = VEC text_upper        // the last line of input
  stacked_lines = VEC text_upper
  stacked = VEC span_upper      // what is left of them: the lines that P gave a command to read
  printer_stream = 0
  tape_stream = 0
}

// ---- Output

// Writes on the terminal, as append_format does.
LET say(format, first, second, third) BE IF terminal_is_on DO
{ clear_text(saying)
  append_format(saying, format, first, second, third)
  write_visible(screen_stream, saying, '^')
}

LET say_blanks(count) BE FOR written = 1 TO count DO say(" ")

LET write_visible(stream, text, attribute_end) BE
{ clear_text(shown)
  FOR index = 0 TO text!text_length - 1 DO
  { LET character = text!text_bytes%index
    append_character(shown, character < substitute_blank -> character,
                            character = attribute_mark -> attribute_end, visible(character))
  }
  write_text(stream, shown)
}

// Data that is moved to @T or @P, an attribute to a line. With no printer attached, @P is the screen.
LET send(place, text) BE
  TEST place!place_kind = printer_place
  THEN
  { IF printer_stream = 0 DO printer_stream := open_unit(open_output_service, "lister")
    write_visible((printer_stream -> printer_stream, screen_stream), text, '*N')
  }
  ELSE IF terminal_is_on DO write_visible(screen_stream, text, '*N')

LET do_terminal_on() BE terminal_is_on := TRUE
LET do_terminal_off() BE terminal_is_on := FALSE

// A + at the end of a message leaves the cursor on its line. Blanks at the end are not part of it.
LET take_line_ending() = VALOF
{ WHILE is_blank(peek_last(statement)) DO statement!span_limit -:= 1
  UNLESS peek_last(statement) = '+' RESULTIS "*N"
  statement!span_limit -:= 1
  RESULTIS ""
}

LET do_output() BE
{ LET ending = take_line_ending()
  say("%P%S", statement, ending)
}

// PE is O with the addresses in its message replaced by their data. If it starts with an address, it ends
// at the first word that is not one.
LET do_peek() BE
{ LET ending, place = take_line_ending(), VEC place_upper
  LET rest, literal = VEC span_upper, VEC span_upper
  IF starts_address(copy_span(rest, statement)) DO
  { { expect_address(statement, place)
      peek_at(place)
      UNLESS starts_address(statement) BREAK
      say(" ")
    } REPEAT
    say(ending)
    RETURN
  }
  take_if(statement, ' ')
  WHILE take_until(statement, '@', literal) DO
  { say("%P", literal)
    statement!span_first -:= 1
    TEST take_address(statement, place) THEN peek_at(place) ELSE take(statement) <> say("@")
  }
  say("%P%S", literal, ending)
}

// A whole string is shown an attribute to a line. The marks are shown too, so that trailing blanks can be seen.
LET peek_at(place) BE
{ LET data, attribute = VEC span_upper, VEC span_upper
  IF place!place_kind = file_place DO
  { say("%T", section_name(work_file_at(place)))
    RETURN
  }
  TEST is_current_end(place) | place!place_kind = buffer_place & place!place_number = 0
  THEN whole_span(data, place!place_area)
  ELSE place_value(place, data)
  UNLESS take_until(data, attribute_mark, attribute) DO
  { say("%P", attribute)
    RETURN
  }
  say("%P^*N", attribute) REPEATWHILE take_until(data, attribute_mark, attribute)
  say("%P^", attribute)
}

// ---- Input

// Reads a line from the keyboard into `typed`.
LET read_keyboard() = VALOF
{ clear_text(typed)
  RESULTIS append_line(typed, keyboard_stream)
}

LET expect_keyboard() BE UNLESS read_keyboard() DO reject("the input ended while this line was waiting for it")

LET take_stacked_line() = VALOF
{ LET line = VEC span_upper
  IF is_empty(stacked) RESULTIS FALSE
  take_until(stacked, stacked_line_end, line)
  clear_text(typed)
  append_span(typed, line)
  RESULTIS TRUE
}

LET ask() BE
{ LET character = VEC 0
  check_prompt()
  UNLESS at_end_of_word(statement) DO prompt := take(statement)
  character%0, character%1 := 1, prompt
  UNLESS take_stacked_line() DO
  { say("%S", character)
    expect_keyboard()
  }
}

LET set_input_result() BE
{ set_outcome(typed!text_length > 0)
  set_counter(0, typed!text_length)
}

LET fill_secondary_input() BE
{ clear_area(secondary_input)
  append_text(secondary_input, typed)
  active_input := secondary_input
  set_input_result()
}

// IN
LET do_input_secondary() BE
{ ask()
  fill_secondary_input()
}

// IP. An empty line leaves the element as it was.
LET do_input_at_pointer() BE
{ LET line = VEC span_upper
  ask()
  IF typed!text_length DO replace_at_pointer(whole_span(line, typed))
  set_input_result()
}

// IT. A line of the unit `tape` is a record.
LET do_input_tape() BE
{ IF tape_stream = 0 DO tape_stream := open_unit(open_input_service, "tape")
  clear_text(typed)
  IF tape_stream DO append_line(typed, tape_stream)
  fill_secondary_input()
}

// PA
LET do_pause() BE
{ take_if(statement, ' ')
  say("%P*N", statement)
  wait_for_confirmation()
}

LET wait_for_confirmation() BE
{ LET answer = VEC span_upper
  expect_keyboard()
  trim_blanks(whole_span(answer, typed))
  IF span_is(answer, "N") | span_is(answer, "NO") DO abandon_command()
}
