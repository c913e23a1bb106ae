// Tool invocation. RUN builds the run file, and SEND leaves it in the spool folder. Nothing is executed.

MANIFEST
{ card_columns = 80
  job_letters = 4               // after the ISI with which every job's name starts
  job_names = 26 * 26 * 26 * 26
}

STATIC
{ run_file = VEC text_upper     // each line with its newline
  run_line_count = 0
  next_job = 0
}

LET parse_run(it) BE
{ parse_optional_range(it)
  parse_options(it, echo_option | no_key_option)
}

LET do_run(it) BE
{ for_each_in_range(it, add_to_run)
  IF selection_count > 0 DO confirm_count()
}

// The key goes after column 80, where a compiler does not look.
LET add_to_run(it, frame, line) BE
{ IF has_option(it, echo_option) DO display_line(line, it!statement_options)
  reserve_text(run_file, line!text_length + card_columns + key_columns + 2)
  append_text(run_file, line)
  UNLESS has_option(it, no_key_option) DO
  { FOR column = line!text_length + 1 TO card_columns DO append_character(run_file, ' ')
    append_key_field(run_file, line!line_key)
    WHILE character_at(run_file, run_file!text_length - 1) = ' ' DO run_file!text_length -:= 1
  }
  append_character(run_file, '*N')
  run_line_count +:= 1
}

LET clear_run() BE
{ clear_text(run_file)
  run_line_count := 0
}

LET do_clear_run(it) BE
{ clear_run()
  acknowledge("RUN CLEARED.")
}

LET parse_stop(it) BE IF accept(":") DO
{ expect("SEND")
  it!statement_action := do_stop_and_send
}

LET do_send(it) BE send_run("BATCH")

// No tool takes the terminal meanwhile, so the environment has no need to be stored and restored.
LET do_stop_and_send(it) BE send_run("INTERACTIVE")

LET send_run(manner) BE
{ LET name, stream = VEC short_name_size - 1, ?
  IF run_line_count = 0 DO abort_command("NOTHING TO SEND.")
  { choose_job(name)
    serve_path(reserve_service, FALSE)
  } REPEATWHILE was_opened(serve_path(open_input_service, FALSE))
  stream := serve_path(open_output_service, FALSE)
  write_text(stream, run_file)
  monitor(close_service, stream)
  monitor(commit_service)
  clear_run()
  say("'%S' SENT TO %S EXECUTION.", name, manner)
}

// Sets a name to the next job's, and `path` to its file.
LET choose_job(name) BE
{ LET worth = job_names
  IF next_job = job_names DO abort_command("THE SPOOL IS FULL.")
  copystring("ISI", name)
  FOR letter = 1 TO job_letters DO
  { worth /:= 26
    extend_name(name, 'A' + next_job / worth REM 26)
  }
  next_job +:= 1
  clear_text(path)
  append_format(path, "spool/%S.job", name)
}
