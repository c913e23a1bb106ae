// ISIS, after NASA TM-80144: where a run begins, and how a command or the run comes to an end.
//
// A command is a line, or as many lines as its compound statements need. It is compiled whole into a tree in
// `core`, and then run. Routines named parse_ compile; those named do_ run a statement.

MANIFEST
{ open_input_service = 3; open_output_service; close_service
  remove_service = 10; list_service; make_folder_service; commit_service
  time_service = 16; elapsed_service; document_service; tell_service; seek_service
  ready_service = 24; peek_service; reserve_service

  spare_words = 2000
}

STATIC
{ in_session = FALSE            // commands come from the keyboard, with prompts
  has_typist = FALSE            // a person is at the keyboard, and must be shown when the editor waits for a line
  is_at_terminal = FALSE        // and not at a pipe, all of whose lines seem to be typed at once
  command_level; command_label  // where an abandoned command goes
  outermost_source
  spare_storage = 0             // given up when storage runs out, so that there is room to say so
  complaint = VEC text_upper
}

LET start() BE
{ LET script = open_unit("program")
  set_up_core()
  set_up_reals()
  set_up_symbols()
  set_up_frames()
  set_up_system()
  IF script = 0 DO try_utilities()
  in_session := script = 0
  is_at_terminal := was_opened(open_unit("typist"))
  has_typist := in_session | is_at_terminal
  outermost_source := open_source(in_session -> keyboard_source, script_source, in_session -> "SESSION", "SCRIPT")
  source!source_stream := script
  IF in_session DO greet()

  command_level, command_label := level(), resume
resume:
  IF spare_storage = 0 DO spare_storage := getvec(spare_words)
  obey_source()
  end_run()
}

// Today's terminals have no BREAK key, and the keys that a user would try in its place end the session.
LET greet() BE
  say("ISIS  %T  %T  FOR BREAK, TYPE CTRL-B OR <BREAK>, THEN ENTER.", system_string(date_field),
      system_string(time_field))

LET open_unit(unit) = monitor(open_input_service, unit, 1, unit%0)

LET end_run() BE
{ fresh_line()
  IF in_session DO say("ISIS TERMINATED.")
  step_depth := source!source_depth
  rest_point()
  stop(0)
}

// Drops what is left of the command, with every EXEC and XEQ in it, and goes on to the next.
LET abandon_command() BE
{ UNTIL source = outermost_source DO close_source()
  release_core(source + source_size)
  kept_frame, step_is_taken := 0, FALSE
  system_record!(system_offset(foreach_field)) := 0
  longjump(command_level, command_label)
}

// The user has called the command off. That is no error, even in a script.
LET cancel_command() BE
{ say("COMMAND ABORTED.")
  abandon_command()
}

// ---- Errors. The messages are made as by append_format.

// An error in a statement that is running.
LET abort_command(format, first, second) BE
{ clear_text(complaint)
  append_format(complaint, format, first, second)
  IF answering DO refuse_question()
  error_point(report_text, complaint)
  kept_frame := 0
  UNLESS in_session DO fail_run()
  say("%T", complaint)
  cancel_command()
}

// An error at the token that has just been scanned.
LET reject(format, first) BE
{ clear_text(complaint)
  IF token = finished_token & source!source_kind = string_source DO format := "XEQ STRING NOT COMPLETE COMMAND"
  IF source!source_complaint DO format := source!source_complaint
  append_format(complaint, format, first)
  IF answering DO refuse_question()
  error_point(report_text, complaint)
  UNLESS source!source_kind = operand_source DO point_at_token()
  IF in_session DO abandon_command()
  locate_column(token_column, @step_document, @step_offset)
  fail_run()
}

// A line that has just been typed is still on the screen, after its prompt. Any other is printed again.
LET point_at_token() BE
{ LET line = source + source_line
  TEST source!source_kind = keyboard_source & prompt_is_last & token ~= finished_token
  THEN put_blanks(prompt_width)
  ELSE say("%T", line)
  FOR index = 0 TO token_column - 1 DO put_character(character_at(line, index) = '*T' -> '*T', ' ')
  put("^ %T", complaint)
  end_line()
}

// A script stops at its first error, since what follows would work on the wrong frame or page.
LET fail_run() BE
{ LET cause = VEC longest_string / bytesperword
  cause%0 := min(complaint!text_length, longest_string)
  FOR index = 1 TO cause%0 DO cause%index := character_at(complaint, index - 1)
  fresh_line()
  IF outermost_source = 0 DO fail(cause)
  step_depth := source!source_depth
  rest_point()
  fail_at_step(cause)
}

LET out_of_storage() BE
{ IF spare_storage = 0 DO fail("CORE TOO SMALL")
  freevec(spare_storage)
  spare_storage := 0
  clear_text(printed)
  abort_command("CORE TOO SMALL")
}
