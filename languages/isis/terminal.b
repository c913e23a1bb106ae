// The terminal: building lines of output, and reading the keyboard with its BREAK key.

MANIFEST
{ prompt_width = 9              // of the time of day and its ? or >
  control_b = 2; control_c = 3  // either of them stands for BREAK, as does <BREAK> at the end of a line

  // What came of reading a line.
  was_typed = 0
  was_discarded                 // by a BREAK after it
  was_break                     // with nothing before it
  was_end
}

STATIC
{ printed = VEC text_upper      // output that has not been sent yet
  line_is_open = FALSE          // what has been sent does not end with a newline
  prompt_is_last = FALSE        // nothing has been sent since a line was typed
  kept_frame = 0                // where finished lines go in place of the screen, or 0
  typed = VEC string_upper
  keyboard_has_spoken = FALSE
}

// ---- Output

LET put(format, first, second, third) BE append_format(printed, format, first, second, third)

LET put_character(character) BE append_character(printed, character)

LET put_blanks(count) BE FOR written = 1 TO count DO append_character(printed, ' ')

LET put_padded(string, width) BE
{ append_string(printed, string)
  put_blanks(width - string%0)
}

// Puts blanks before what has been put since `first`, until it fills `width` columns.
LET align_right(first, width) BE
{ LET count = width - (printed!text_length - first)
  IF count <= 0 RETURN
  open_gap(printed, first, first, count)
  FOR index = first TO first + count - 1 DO printed!text_bytes%index := ' '
}

LET send_printed() BE IF printed!text_length DO
{ write_text(stdout, printed)
  line_is_open := character_at(printed, printed!text_length - 1) ~= '*N'
  prompt_is_last := FALSE
  clear_text(printed)
}

LET end_line() BE
  TEST kept_frame
  THEN { copy_text(append_new_line(kept_frame), printed)
         clear_text(printed)
       }
  ELSE { put_character('*N')
         send_printed()
       }

// Finishes any line that a PRINT left open.
LET fresh_line() BE IF kept_frame = 0 & (line_is_open | printed!text_length > 0) DO end_line()

// A message on a line of its own.
LET say(format, first, second, third) BE
{ fresh_line()
  put(format, first, second, third)
  end_line()
}

// What SET and CLEAR say.
LET acknowledge(format, first, second) BE IF system_word(verbose_field) DO say(format, first, second)

// ---- Input

// Sends the prompt that has been put, and reads a line into `typed`.
LET read_keyboard() = VALOF
{ send_printed()
  statements_before_look := statements_between_looks
  TEST typed_ahead THEN take_typed_ahead() ELSE UNLESS read_stream_line(stdin, typed) RESULTIS was_end
  line_is_open, prompt_is_last, keyboard_has_spoken := FALSE, TRUE, TRUE
  RESULTIS look_for_break()
}

LET look_for_break() = VALOF
{ LET line, ending, name = VEC span_upper, VEC span_upper, "<BREAK>"
  LET at = typed!text_length - name%0
  IF at < 0 | ~span_is(set_span(ending, typed, at, typed!text_length), name) DO
  { UNLESS take_until(whole_span(line, typed), control_b, ending) |
           take_until(whole_span(line, typed), control_c, ending) RESULTIS was_typed
    at := ending!span_limit
  }
  RESULTIS at = 0 -> was_break, was_discarded
}

// The same for the editor. A script that was given no input at all holds the editor's lines itself.
LET read_for_editor() = VALOF
{ LET outcome = read_keyboard()
  UNLESS outcome = was_end & ~keyboard_has_spoken & ~in_session RESULTIS outcome
  RESULTIS read_stream_line(outermost_source!source_stream, typed) -> look_for_break(), was_end
}

// Prompts and reads, by these two routines, until there is a line that the user did not discard.
LET prompt_and_read(prompt, argument, read) = VALOF
{ LET outcome = ?
  prompt(argument)
  outcome := read()
  UNLESS outcome = was_discarded RESULTIS outcome
  say("...")
} REPEAT

LET put_question(string) BE
{ fresh_line()
  put("%S", string)
}

LET put_time_prompt(mark) BE
{ fresh_line()
  append_time(printed)
  put_character(mark)
}

// The V option: whether to go on with this line.
LET is_approved() = VALOF
{ LET answer = VEC span_upper
  UNLESS prompt_and_read(put_question, "OK?", read_for_editor) = was_typed DO cancel_command()
  skip_blanks(whole_span(answer, typed))
  SWITCHON capitalch(peek(answer)) INTO
  { CASE 'Y': RESULTIS TRUE
    CASE 'N': RESULTIS FALSE
    CASE 'K': cancel_command()
  }
  say("ANSWER Y (YES), N (NO) OR K (KILL).")
} REPEAT
