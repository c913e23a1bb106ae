// TTM, after Caine and Gordon's report of 1969: where a run begins and ends.

MANIFEST
{ open_input_service = 3
  open_output_service
  close_service
  get_service
  put_service
  read_service
  write_service
  commit_service = 13
  attached_service
  time_service = 16
  elapsed_service
  document_service
  tell_service
  seek_service
  reserve_service = 26

  standard_input = 1
  standard_output
  standard_error

  program_document = 1
}

STATIC
{ batch = FALSE         // whether the program is a deck for the input monitor, and not free-form
  resume_level
  resume_label
}

LET start() BE
{ batch := is_attached("cards")
  divide_storage()
  page_document!0 := program_document
  define_built_ins()
  prepare_input()
  IF batch DO page_length := usual_page_length
  UNLESS batch DO run_program(load_free_form)
  IF batch | program_is_waiting DO input_monitor()
  rest_point()
  IF listed_errors > 0 DO fail_for_listed_errors()
}

// Runs the program that `load` puts in the program string, and prints the value that it leaves.
LET run_program(load) BE
{ resume_level, resume_label := level(), resume
  recovering := FALSE
  load()
resume:
  scan_program()
  rest_point()
  UNLESS call = 0 DO warn_at(!(call!call_opener), "the program ends inside this call, which lacks its >")
  discard_program()
  UNLESS is_indentation(program_start, left) DO print_text(program_start, left)
  left := program_start
}

LET is_indentation(first, limit) = VALOF
{ FOR at = first TO limit - 1 UNLESS character_at(at) = ' ' | character_at(at) = '*T' RESULTIS FALSE
  RESULTIS TRUE
}

// Leaves the function in hand, and scans whatever the program string now holds.
LET resume_scan() BE longjump(resume_level, resume_label)

// Ends the program, keeping the value that it has produced.
LET end_program() BE
{ discard_program()
  resume_scan()
}

// The whole file is one program string.
LET load_free_form() BE
{ LET stream = open_input("program")
  LET length = stream_length(stream)
  make_room(length)
  scan := scan - length
  FOR offset = 0 TO length - 1 DO
    scan!offset := written_at(program_document, offset) + monitor(get_service, stream)
}

LET is_attached(unit) = monitor(attached_service, unit, 1, unit%0) ~= 0

LET open_input(unit) = monitor(open_input_service, unit, 1, unit%0)

LET open_output(unit, appending) = monitor(open_output_service, unit, 1, unit%0, appending)

LET write_string(stream, string) BE monitor(write_service, stream, string, 1, string%0)

// The number of characters in a stream, which is left at its start.
LET stream_length(stream) = VALOF
{ LET length = ?
  monitor(seek_service, stream, maxint)
  length := monitor(tell_service, stream)
  monitor(seek_service, stream, 0)
  RESULTIS length
}
