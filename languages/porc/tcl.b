// The terminal control language: commands from the prompt, and from P.

MANIFEST { unknown_verb = 3; keyboard_document = 0 }

STATIC
{ command_text = VEC text_upper
  command = VEC span_upper      // what is left to read of it
  command_offset = 0            // where it was typed
  verb_message = 0              // the number of the last verb's message, which IF E tests
  verb_level; verb_label        // where a verb that cannot go on goes
  logged_off = FALSE
}

LET verbs() = TABLE
  "COUNT", verb_count,  "LIST", verb_list,  "SORT", verb_sort,  "SELECT", verb_select,  "SSELECT", verb_sorted_select,
  "CREATE-FILE", verb_create_file,  "COPY", verb_copy,  "DELETE", verb_delete,  "LISTFILES", verb_list_files,
  "HELP", verb_help,  "OFF", verb_off,
  0

// ---- The prompt

// Words after -- are one command, whose failure is the run's. Without them, commands are read until OFF.
LET run_session() BE
{ IF primary_input!text_length DO
  { copy_text(command_text, primary_input)
    step_document := keyboard_document
    step_point()
    obey_command()
    obey_lines()
    RETURN
  }
  in_session, session_level, session_label := TRUE, level(), next_command
next_command:
  UNTIL logged_off DO
  { running, terminal_is_on, prompt := FALSE, TRUE, ':'
    step_depth := 0
    rest_point()
    say(has_select_list -> ">", ":")
    UNLESS read_command() BREAK
    unwind_stack()
    procedure := 0
    set_span(stacked, stacked_lines, 0, 0)
    set_up_storage()
    FOR number = 0 TO 2 * work_file_count - 1 DO clear_text(work_files + number * text_size)
    set_span(sequence_left, sequence, 0, 0)
    step_point()
    select_list_feeds := has_select_list
    obey_command()
    obey_lines()
    wrap_up()
    monitor(discard_service)    // the next command starts with empty buffers, so it has read nothing
  }
}

LET read_command() = VALOF
{ LET offset = monitor(tell_service, keyboard_stream)
  UNLESS read_keyboard() DO
  { say("*N")
    RESULTIS FALSE
  }
  step_document, step_offset, command_offset := keyboard_document, offset, offset
  copy_text(command_text, typed)
  RESULTIS TRUE
}

// ---- P and PP

LET do_prompt_and_proceed() BE
{ say("%T*N", primary_output)
  IF secondary_output!text_length DO say("%T*N", secondary_output)
  say("?")
  wait_for_confirmation()
  do_proceed()
}

// The primary output buffer is the command, and the secondary one holds lines for it to read.
LET do_proceed() BE
{ LET buffer = VEC span_upper
  IF take_if(statement, 'U') DO
  { do_user_exit()
    RETURN
  }
  expect_end_of_word()
  process_history()
  save_active_file()
  clear_text(command_text)
  append_visible(command_text, whole_span(buffer, primary_output))
  copy_text(stacked_lines, secondary_output)
  whole_span(stacked, stacked_lines)
  clear_area(primary_output)
  clear_area(secondary_output)
  active_output := primary_output
  FOR number = 1 TO work_string_count DO clear_area(work_string(number))
  select_list_feeds := FALSE
  obey_command()
}

// ---- Commands

// A verb is done at once. A procedure is only entered: its lines are obeyed like any others.
LET obey_command() BE
{ LET name, verb = VEC span_upper, ?
  verb_level, verb_label := level(), finished
  { IF peek_last(whole_span(command, command_text)) = stacked_line_end DO command!span_limit -:= 1
    UNLESS take_word(command, name) BREAK
    verb_message := 0
    begin_search()
    verb := look_up(verbs(), name)
    IF verb = 0 DO
    { start_command(name)
      RETURN
    }
    verb()
    // The line that is stacked after a SELECT is the command that uses its list.
    UNLESS (verb = verb_select | verb = verb_sorted_select) & has_select_list & take_stacked_line() BREAK
    copy_text(command_text, typed)
    select_list_feeds := TRUE
  } REPEAT
finished:
  set_span(stacked, stacked_lines, 0, 0)
}

// Ends a verb with a numbered message. The procedure that gave the command goes on.
LET refuse(number, format, first, second) BE
{ verb_message := number
  error_point(describe_error, format, first, second)
  say("[%N] ", number)
  say(format, first, second)
  say("*N")
  longjump(verb_level, verb_label)
}

// A procedure that is run as a command has input buffers of its own.
LET start_command(name) BE
{ LET item, saved, whole = load_item(master_dictionary, name), ?, VEC span_upper
  UNLESS item & item!item_is_verb DO
    refuse(unknown_verb, "VERB? %P IS NO VERB OR PROCEDURE; HELP LISTS THE VERBS", name)
  IF running | in_session DO
  { saved := save_place(commanded)
    saved!saved_inputs, saved!saved_active_input := allocate(2 * area_size), active_input
    copy_words(primary_input, saved!saved_inputs, 2 * area_size)
    clear_words(primary_input, 2 * area_size)
  }
  clear_area(primary_input)
  clear_area(secondary_input)
  trim_blanks(set_span(whole, command_text, 0, command!span_limit))
  append_span(primary_input, whole)
  active_input := primary_input
  enter(procedure_behind(item), nowhere)
}

// The running procedure has ended. Control goes back to the one whose P ran it, if one did.
LET finish_command() BE
{ LET height, saved = stack_height, ?
  WHILE height > 0 & saved_place(height - 1)!saved_kind ~= commanded DO height -:= 1
  set_span(stacked, stacked_lines, 0, 0)
  IF height = 0 | saved_place(height - 1)!saved_procedure = 0 DO
  { running := FALSE
    RETURN
  }
  WHILE stack_height > height DO drop_place()
  saved := saved_place(height - 1)
  release_text(primary_input)
  release_text(secondary_input)
  copy_words(saved!saved_inputs, primary_input, 2 * area_size)
  freevec(saved!saved_inputs)
  active_input, active_output := saved!saved_active_input, primary_output
  clear_area(primary_output)
  clear_area(secondary_output)
  process_history()
  return_to_place(1)
}

// Empties the control stack, whatever state the last command left it in.
LET unwind_stack() BE WHILE stack_height > 0 DO
{ LET saved = drop_place()
  IF saved!saved_kind = commanded & saved!saved_inputs DO
  { release_text(saved!saved_inputs)
    release_text(saved!saved_inputs + area_size)
    freevec(saved!saved_inputs)
  }
}

LET verb_off() BE logged_off, running := TRUE, FALSE

LET verb_help() BE
{ say("COUNT, LIST, SORT, SELECT, SSELECT  FILE 'ITEM' WITH NAME > *"VALUE*" BY NAME NAME TOTAL NAME*N")
  say("CREATE-FILE FILE*NCOPY FILE ITEM TO (FILE ITEM*NDELETE FILE ITEM*NLISTFILES*NOFF*N")
  say("ANY OTHER COMMAND RUNS THE PROCEDURE OF THAT NAME.*N")
}
