// Errors, with the messages of the report's Appendix A, and warnings.

MANIFEST
{ string_words = character_mask / bytesperword
  longest_call_shown = 90
  longest_title = 200
}

STATIC
{ error_text = 0            // the program that DES gave
  error_length = 0
  recovering = FALSE        // whether that has begun, and has neither read a card nor called DES since
  listed_errors = 0         // those that ended a program of the deck
  first_error = VEC string_words
  first_error_site
}

// DES
LET define_error_string() BE
{ LET text = allocate(length_of(1) + 1)
  UNLESS error_text = 0 DO freevec(error_text)
  error_text, error_length, recovering := text, length_of(1), FALSE
  move_words(parameter!1, error_text, error_length)
}

// Reports an error in the call in hand, and does not return. The program string is lost.
LET error(cause) BE
{ LET message = VEC string_words
  LET site = call = 0 -> 0, !(call!call_opener)
  LET recoverable = error_length > 0 & ~recovering
  UNLESS question_stream = 0 DO
  { report_error(cause)
    stop(0)
  }
  describe_error(message, cause)
  interruptions +:= 1
  error_point(report_string, message)
  TEST batch
  THEN list_error(message, site, recoverable)
  ELSE TEST recoverable THEN warn_at(site, message) ELSE
  { rest_point()
    fail_at(site, message)
  }
  discard_program()
  left := program_start
  IF recoverable DO
  { recovering := TRUE
    give_text(error_text, error_text + error_length)
  }
  resume_scan()
}

// The cause, and the name and parameters of the function.
LET describe_error(message, cause) BE
{ copystring(cause, message)
  IF call = 0 RETURN
  left := call_limit
  add_string(message, ": ")
  FOR place = call!call_opener TO min(left, call!call_opener + longest_call_shown) - 1 DO
    add_character(message, (!place & character_mask) < ' ' -> ' ', !place)
  IF left > call!call_opener + longest_call_shown DO add_string(message, "...")
}

// In a deck the message goes on the listing, and the input monitor goes on to the next program.
LET list_error(message, site, recoverable) BE
{ LET text = VEC character_mask
  print_text(text, text_of_string(message, text))
  IF recoverable RETURN
  IF listed_errors = 0 DO
  { copystring(message, first_error)
    first_error_site := site
  }
  listed_errors +:= 1
}

LET fail_for_listed_errors() BE
{ IF listed_errors > 1 DO
  { add_string(first_error, " (the first of ")
    add_number(first_error, listed_errors)
    add_string(first_error, " errors)")
  }
  fail_at(first_error_site, first_error)
}

LET fail_at(site, message) BE
{ IF site = 0 DO fail(message)
  step_document, step_offset := document_of(site), offset_of(site)
  fail_at_step(message)
}

// A line on standard error, about the character `site` if that is not 0.
LET warn_at(site, message) BE
{ LET placed = VEC string_words
  describe_place(placed, site)
  write_string(standard_error, placed)
  write_string(standard_error, message)
  write_string(standard_error, "*N")
}

// The file, line and column of a character of the program; nothing for any other.
LET describe_place(placed, site) BE
{ placed%0 := 0
  IF site > character_mask & document_of(site) = program_document DO
  { LET line, column = 1, 1
    LET stream = open_input("title")
    placed%0 := monitor(read_service, stream, placed, 1, longest_title)
    monitor(close_service, stream)
    stream := open_input("program")
    FOR offset = 1 TO offset_of(site) DO
      TEST monitor(get_service, stream) = end_of_line THEN line, column := line + 1, 1 ELSE column +:= 1
    monitor(close_service, stream)
    add_character(placed, ':')
    add_number(placed, line)
    add_character(placed, ':')
    add_number(placed, column)
    add_string(placed, ": ")
  }
}
