// The debugger's questions; see docs/protocol.md. A name is compiled as IPL, so it may have subscripts and fields.

STATIC
{ answering = FALSE             // an error is then one in the question
  asked = VEC string_upper
}

LET refuse_question() BE
{ report_error("")
  report_text(complaint)
  stop(0)
}

LET report_text(text) BE report_bytes(text!text_bytes, 0, text!text_length)

LET answer_frames() BE
{ LET frame, document, offset = source, step_document, step_offset
  WHILE frame DO
  { UNLESS frame!source_kind = aside_source DO
    { report_frame(frame!source_name)
      report_position(document, offset)
      report_end()
      document, offset := frame!source_call_document, frame!source_call_offset
    }
    frame := frame!source_outer
  }
}

// A step is named for its verb, and the first of an EXEC also for the frame.
LET answer_step_names() BE
{ answering := TRUE
  IF step_verb DO
  { depend_on_cell(@step_verb)
    depend_on_cell(@source)
    depend_on_cell(source + source_is_new)
    depend_on_cell(source + source_kind)
    depend_on_cell(source + source_name)
    IF source!source_kind = frame_source DO depend_on_string(source!source_name)
  }
  IF source!source_is_new & source!source_kind = frame_source DO report_name(source!source_name)
  IF step_verb = 0 DO step_verb := verb_of_line()
  IF step_verb%0 > 0 DO report_name(step_verb)
}

LET verb_of_line() = VALOF
{ LET rest = VEC span_upper
  scanner_column := first_column()
  UNLESS is_letter(next_character()) RESULTIS ""
  scan_from(scanner_column)
  skip_blanks(set_span(rest, source + source_line, scanner_column, source!(source_line + text_length)))
  IF is_word_for(frame_symbol_kind) & take_if(rest, '/') DO scan_from(rest!span_first)
  RESULTIS verb_at_token() -> verb_at_token()!verb_name, ""
}

LET answer_variables(frame) BE
{ answering := TRUE
  for_each_symbol(variable_symbol, report_symbol)
  for_each_symbol(frame_symbol_kind, report_symbol)
  report_run_file()
  report_typed("SYSTEM", system_type, whole_system_place(0), TRUE)
}

LET open_question(name) BE
{ answering, nesting, context_frame := TRUE, 0, 0
  clear_text(asked)
  append_string(asked, name)
  open_string_source(asked, 0)
}

// The key of FRAME[KEY], after the frame's name.
LET parse_line_key(frame) = VALOF
{ LET key = ?
  context_frame := frame
  expect("[")
  key := key_of(parse_key())
  expect("]")
  expect_end_of_answer()
  RESULTIS key
}

LET answer_value(name) BE
{ LET node = ?
  open_question(name)
  IF accept("RUN") DO { expect_end_of_answer(); report_run_file(); RETURN }
  IF is_word_for(frame_symbol_kind) DO
  { LET frame = parse_frame_name()
    IF token = line_end_token DO { report_lines(frame); RETURN }
    node := find_line(frame, parse_line_key(frame))
    IF node DO report_typed(name, string_type, node, FALSE)
    RETURN
  }
  IF accept("[") DO { report_active_line(name); RETURN }
  IF has_word_operator() DO { report_expression(name); RETURN }
  // Any other name may yet be declared.
  UNLESS is_word_for(variable_symbol) | at(".") | is_word_for(function_symbol) & next_character() = '(' RETURN
  IF is_word_for(function_symbol) DO { report_expression(name); RETURN }
  node := parse_place()
  TEST token = line_end_token
  THEN report_typed(name, node!node_type, value_of(node), FALSE)
  ELSE report_expression(name)
}

// [KEY], after its [.
LET report_active_line(name) BE IF active_frame DO
{ LET line = ?
  scan_from(0)
  line := find_line(active_frame, parse_line_key(active_frame))
  IF line DO report_typed(name, string_type, line, FALSE)
}

// Whether the question has NOT, AND, OR, DIV or MOD, and so is an expression whatever it starts with.
LET has_word_operator() = VALOF
{ IF token = identifier_token RESULTIS FALSE
  UNTIL token >= line_end_token DO
  { IF at("NOT") | at("AND") | at("OR") | at("DIV") | at("MOD") RESULTIS TRUE
    scan_token()
  }
  scan_from(0)
  RESULTIS FALSE
}

LET report_expression(name) BE
{ LET node = ?
  scan_from(0)
  node := parse_expression()
  expect_end_of_answer()
  report_variable(name)
  report_value("")
  report_summary(node!node_type, value_of(node))
  report_end()
}

LET answer_assign(name) BE
{ LET character = question_character()
  open_question(name)
  clear_text(asked)
  UNTIL character = endstreamch DO
  { append_character(asked, (character = '*N' -> ' ', character))
    character := question_character()
  }
  TEST is_word_for(frame_symbol_kind)
  THEN { LET frame = parse_frame_name()
         write_line(frame, parse_line_key(frame), asked)
       }
  ELSE { LET target = ?
         IF token_symbol = 0 & ~at(".") DO reject("UNDECLARED IDENTIFIER")
         target := parse_target()
         expect_end_of_answer()
         assign_answer(target, asked, 0, 0)
       }
  close_source()
  answering := FALSE
}
