// Where commands come from: the keyboard or the script, and within them frames and strings. Each source that is being
// obeyed is a frame of the debugger's backtrace.

MANIFEST
{ keyboard_source = 0
  script_source
  frame_source          // EXEC and RESTORE
  string_source         // XEQ
  aside_source          // one line that is no command: an answer, or the debugger's question
  operand_source        // the name that a utility was given

  source_outer = 0
  source_kind
  source_name           // for the backtrace
  source_depth
  source_call_document; source_call_offset
  source_stream         // of the script
  source_waiting        // a list of the lines still to come
  source_options
  source_complaint      // said in place of any other about its syntax
  source_is_new         // it has taken no step yet
  source_line           // a string: the line that is being compiled
  source_size = source_line + string_size

  deepest_source = 200
}

STATIC { source = 0 }

LET open_source(kind, name) = VALOF
{ LET opened = new_in_core(source_size)
  opened!source_outer, opened!source_kind, opened!source_name := source, kind, name
  opened!source_call_document, opened!source_call_offset := step_document, step_offset
  opened!source_is_new := TRUE
  IF source DO opened!source_depth := source!source_depth + (kind < aside_source -> 1, 0)
  IF opened!source_depth > deepest_source DO abort_command("EXEC AND XEQ ARE NESTED TOO DEEPLY")
  source := opened
  RESULTIS opened
}

LET close_source() BE
{ LET closed = source
  source := closed!source_outer
  release_text(closed + source_line)
  release_core(closed)
}

// Starts to scan a string that is no command.
LET open_string_source(string, objection) BE
{ open_source(aside_source, "")
  source!source_complaint := objection
  copy_string(source + source_line, string)
  scan_from(0)
}

LET read_stream_line(stream, string) = VALOF
{ LET offset = monitor(tell_service, stream)
  clear_text(string)
  UNLESS append_line(string, stream) RESULTIS FALSE
  set_origin(string, monitor(document_service, stream), offset)
  RESULTIS TRUE
}

// Moves to the source's next line. At its end the last one stays, for a message to point at.
LET next_line(is_continuation) = VALOF
{ LET line = typed
  SWITCHON source!source_kind INTO
  { CASE keyboard_source:
    { LET outcome = prompt_and_read(put_time_prompt, (is_continuation -> '>', '?'), read_keyboard)
      IF outcome = was_end RESULTIS FALSE
      IF outcome = was_break DO cancel_command()
      ENDCASE
    }
    CASE script_source:
      UNLESS read_stream_line(source!source_stream, typed) RESULTIS FALSE
      ENDCASE
    DEFAULT:
      IF source!source_waiting = 0 RESULTIS FALSE
      line := source!source_waiting!item_value
      source!source_waiting := source!source_waiting!item_next
      IF (source!source_options & echo_option) ~= 0 DO display_line(line, 0)
  }
  carry_string(source + source_line, line)
  RESULTIS TRUE
}

// Sets two cells to the place where a column of the line was written. Text that was never written anywhere is put
// at the statement that executes it.
LET locate_column(column, document_cell, offset_cell) BE
{ LET line = source + source_line
  TEST line!string_traced = 0
  THEN !document_cell, !offset_cell := source!source_call_document, source!source_call_offset
  ELSE !document_cell, !offset_cell := line!string_document,
                                       line!string_offset + min(column, line!string_traced - 1)
}

LET obey_source() BE
{ IF source = outermost_source DO check_alarm()
  IF source!source_kind = keyboard_source DO rest_at_prompt()
  UNLESS next_line(FALSE) RETURN
  obey_command()
} REPEAT

// A debugger that finds the session waiting is to see what the last command did.
LET rest_at_prompt() BE
{ step_depth := source!source_depth
  rest_point()
}

// The step of a command's first statement starts before the command is compiled, so that a declaration, or an error,
// belongs to its own line.
LET obey_command() BE
{ LET top, first, statements = core_top, first_column(), ?
  IF is_end_of_code(first) RETURN
  locate_column(first, @step_document, @step_offset)
  step_depth, step_verb := source!source_depth, 0
  step_point()
  source!source_is_new, step_is_taken := FALSE, TRUE
  statements := parse_command(first)
  keep_room_for_stack()
  run_sequence(statements)
  step_is_taken := FALSE
  release_core(top)
}

LET first_column() = VALOF
{ LET column = 0
  WHILE is_space(character_at(source + source_line, column)) DO column +:= 1
  RESULTIS column
}

// ---- XEQ and EXEC

LET parse_xeq(it) BE it!statement_first := parse_of_type(string_type)

LET do_xeq(it) BE
{ LET string = value_of(it!statement_first)
  open_source(string_source, "XEQ")
  new_item(source + source_waiting, string)
  obey_source()
  close_source()
}

LET parse_exec(it) BE
{ parse_optional_range(it)
  parse_options(it, echo_option)
}

LET do_exec(it) BE
{ select_lines(it)
  obey_selection(frame_name(frame_of(it)), it!statement_options)
}

// The lines are copied, since the commands in them may edit their own frame.
LET obey_selection(name, options) BE
{ LET link = open_source(frame_source, "") + source_waiting
  source!source_name, source!source_options := new_name(name), options
  FOR index = 0 TO selection_count - 1 DO
  { LET line = new_in_core(line_size)
    on_release(release_text, line)
    carry_string(line, selection!index)
    line!line_key := selection!index!line_key
    link := new_item(link, line)
  }
  obey_source()
  close_source()
}
