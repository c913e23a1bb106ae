// PORC, the Processor Oriented Reality Control language: the interpreter's loop, and how a run ends.

MANIFEST
{ fail_service = 2; argument_service = 15; longest_arguments = 4000
  deepest_calls = 5000          // words of stack for CALC's most deeply nested expression
}

STATIC
{ statement = VEC span_upper    // what is left to read of the line being obeyed
  condition_is_met              // so the rest of the line is to be obeyed
  message = VEC text_upper
  in_session = FALSE            // commands come from the TCL prompt
  session_level; session_label  // where an aborted command goes then
}

LET start() BE
{ stack_margin := min(deepest_calls, maxvec() / 8)
  set_up_storage()
  set_up_account()
  read_arguments()
  TEST load_program() THEN obey_lines() ELSE run_session()
  wrap_up()
  end_run()
}

// The primary input buffer starts as the procedure's name, if there is one, and the words after it.
LET read_arguments() BE
{ LET length = ?
  append_text(primary_input, program_name)
  IF primary_input!text_length DO append_character(primary_input, ' ')
  reserve_text(primary_input, longest_arguments + 1)
  length := monitor(argument_service, 0, primary_input!text_bytes, primary_input!text_length, longest_arguments + 1)
  IF length > longest_arguments DO reject("the arguments are longer than %N characters", longest_arguments)
  primary_input!text_length +:= length
  strip_blanks(primary_input)
}

LET obey_lines() BE WHILE running DO
  TEST next_line < procedure!item_line_count THEN obey_next_line() ELSE leave_item()

LET obey_next_line() BE
{ current_line := next_line
  next_line +:= 1
  step_document := procedure!item_document
  step_offset := line_record(procedure, current_line)!line_start
  step_depth := call_depth
  step_point()
  just_entered := FALSE
  line_statement(procedure, current_line, statement)
  { condition_is_met := FALSE
    obey_statement()
  } REPEATWHILE condition_is_met
}

// A name that begins another comes after it, since the first that matches is taken.
LET primitives_beginning(initial) = VALOF SWITCHON initial INTO
{ CASE 'A':  RESULTIS TABLE "ADD", do_add,  "A", do_move_argument,  0
  CASE 'B':  RESULTIS TABLE "BO", do_back_output,  "B", do_back,  0
  CASE 'C':  RESULTIS TABLE "CALL", do_call,  "C", do_comment,  0
  CASE 'D':  RESULTIS TABLE "DI", do_display,  "D", do_display,  0
  CASE 'E':  RESULTIS TABLE "EXIT", do_exit,  0
  CASE 'F':  RESULTIS TABLE "F-OP", do_open,  "F-OL", do_open_linked,  "F-OM", do_open_master,  "F-OF", do_open_from,
                            "F-C", do_check_item,  "F-M", do_move_file,  "F-IS", do_initialize_sequence,
                            "F-XS", do_external_sequence,  "F-NS", do_next_in_sequence,  "F", do_forward,  0
  CASE 'G':  RESULTIS TABLE "GOTO", do_go,  "GO", do_go,  "G", do_go,  0
  CASE 'H':  RESULTIS TABLE "H", do_hollerith,  0
  CASE 'I':  RESULTIS TABLE "IFN", do_if_not,  "IF", do_if,  "IH", do_input_text,  "IN", do_input_secondary,
                            "IS", do_input_secondary,  "IP", do_input_at_pointer,  "IT", do_input_tape,  0
  CASE 'M':  RESULTIS TABLE "MOVV", do_move_values,  "MOVE", do_move_elements,  "MOVA", do_move_attributes,
                            "MOVS", do_move_subvalues,  "MOVD", do_move_delimiter,  "MOVC", do_move_character,
                            "MOVX", do_move_hexadecimal,  "MARK", do_mark,  "MDEL", do_delete_mark,  0
  CASE 'O':  RESULTIS TABLE "O", do_output,  0
  CASE 'P':  RESULTIS TABLE "PAUSE", do_pause,  "PA", do_pause,  "PEEK", do_peek,  "PE", do_peek,
                            "PP", do_prompt_and_proceed,  "P", do_proceed,  0
  CASE 'R':  RESULTIS TABLE "RETN", do_return,  "READ", do_read,  "RI", do_reset_input,  "RO", do_reset_output,  0
  CASE 'S':  RESULTIS TABLE "SUB", do_subtract,  "SET", do_set,  "SKIP", do_skip,  "ST", do_stack,
                            "S", do_set_pointer,  0
  CASE 'T':  RESULTIS TABLE "TRANS", do_transfer,  "T-ON", do_terminal_on,  "T-OFF", do_terminal_off,  0
  CASE 'U':  RESULTIS TABLE "U", do_user_exit,  0
  CASE 'W':  RESULTIS TABLE "WRAP", do_wrap,  "WRI", do_write,  0
  CASE 'X':  RESULTIS TABLE "X", do_exit_to_tcl,  0
  CASE '**': RESULTIS TABLE "**", do_comment,  0
  DEFAULT:   RESULTIS TABLE 0
}

LET obey_statement() BE
{ LET entry = ?
  skip_blanks(statement)
  IF is_empty(statement) RETURN
  entry := primitives_beginning(capitalch(peek(statement)))
  UNTIL entry!0 = 0 DO
  { IF take_prefix(statement, entry!0) DO
    { LET primitive = entry!1
      primitive()
      RETURN
    }
    entry +:= 2
  }
  reject_primitive()
}

LET do_comment() BE RETURN

// Whatever follows a blank is a comment; anything else shows that the line was not this primitive.
LET expect_end_of_word() BE UNLESS at_end_of_word(statement) DO reject_primitive()

// The file primitives and WRI may be spelled out, as in F-OPEN.
LET skip_rest_of_name() BE WHILE is_letter(peek(statement)) DO take(statement)

LET reject_primitive() BE reject("this is not a PORC primitive; a comment starts with C or **")

// The value beside a word in a table of pairs that ends with 0; or 0.
LET look_up(pairs, word) = VALOF
{ UNTIL pairs!0 = 0 DO
  { IF span_is(word, pairs!0) RESULTIS pairs!1
    pairs +:= 2
  }
  RESULTIS 0
}

// ---- Endings

LET end_run() BE
{ step_depth := call_depth
  rest_point()
  stop(0)
}

// Aborts the procedure, with a message made as by append_format.
LET reject(format, first, second, third) BE
{ LET cause, line = VEC text_upper, VEC span_upper
  start_text(cause)
  append_format(cause, format, first, second, third)
  clear_text(message)
  IF running & in_session & ~answering DO
    append_format(message, "%T:%N:1: ", procedure + item_file, line_record(procedure, current_line)!line_number)
  append_visible(message, whole_span(line, cause))
  release_text(cause)
  IF answering DO refuse_question(message)
  error_point(describe_error, format, first, second, third)
  UNLESS in_session DO
  { step_depth := call_depth
    rest_point()
    step_failed := running
    monitor(fail_service, message!text_bytes, 0, message!text_length)
  }
  IF running DO append_format(message, "*N    %P", line_text(procedure, current_line, line))
  append_character(message, '*N')
  write_text(error_stream, message)
  abandon_command()
}

// Goes back to TCL without making the updates that have not been wrapped up.
LET abandon_command() BE
{ discard_updates()
  IF in_session DO longjump(session_level, session_label)
  end_run()
}

LET out_of_storage() BE
{ IF message_room = 0 DO fail("the workspace is full")
  freevec(message_room)
  message_room := 0
  reject("the workspace is full")
}
