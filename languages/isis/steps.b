// The debugger's view of one statement: its verb, and the variables that it names.

LET answer_step() BE
{ LET verb, text, is_written = ?, VEC string_upper, ?
  answering := TRUE
  clear_words(text, string_size)
  is_written := find_statement_text(text)
  verb := step_verb = 0 -> verb_of_line(), step_verb
  report_frame(verb%0 -> verb, "assignment")
  report_routine(routine_for(verb))
  report_value(verb)
  IF text!text_length DO
  { LET limit = ?
    open_string_source(text, 0)
    limit := report_operands(verb)
    report_statement(text!text_bytes, 0, limit)
    IF is_written DO report_extent(step_document, step_offset + limit)
  }
  report_end()
}

// A statement's result is the value of its target.
LET answer_result() BE RETURN

// Finds the text from the statement to the end of its line, and says whether all of it stands so in the source. The
// later statements of a line that the program made up cannot be told apart, and have none.
LET find_statement_text(text) = VALOF
{ LET line, string = source + source_line, VEC question_name_words
  LET column, traced = step_offset - line!string_offset, line!string_traced
  LET is_in_line = traced > 0 & line!string_document = step_document & 0 <= column < traced
  IF step_verb = 0 | is_in_line & column < traced - 1 DO
  { append_bytes(text, line!text_bytes, step_verb = 0 -> first_column(), column, line!text_length)
    RESULTIS traced = line!text_length
  }
  IF is_in_line | traced = 0 & source ~= outermost_source RESULTIS FALSE
  string%0 := 0
  read_step_line(string)
  append_string(text, string)
  RESULTIS TRUE
}

// A declaration is done as it is compiled, and has no routine to run it.
LET routine_for(name) = VALOF
{ LET verb = verbs()
  IF name%0 = 0 RESULTIS do_assignment
  IF same_name(name, "UNTIL") RESULTIS do_repeat
  UNTIL verb!verb_name = 0 | same_name(verb!verb_name, name) DO verb +:= verb_size
  IF verb!verb_name = 0 RESULTIS parse_statement
  RESULTIS verb!verb_action = 0 | verb!verb_action = do_nothing -> verb!verb_parser, verb!verb_action
}

// Reports the variables in the statement, or in the head of a compound one, and gives the column at which that ends.
// An assignment, an ASK, a FOR and a FOREACH store into the first.
LET report_operands(verb) = VALOF
{ LET bytes, limit, is_field = source!(source_line + text_bytes), 0, FALSE
  LET is_target = verb%0 = 0 | same_name(verb, "ASK") | same_name(verb, "FOR") | same_name(verb, "FOREACH")
  LET has_head = ~(same_name(verb, "LOOP") | same_name(verb, "REPEAT"))
  { IF token = identifier_token & ~is_field & (is_target & token_symbol = 0 | is_word_for(variable_symbol)) DO
    { TEST is_target THEN report_target(bytes, token_column, end_of_place())
      ELSE report_operand(bytes, token_column, end_of_place())
      is_target := FALSE
    }
    limit, is_field := scanner_column, at(".")
    scan_token()
  } REPEATWHILE has_head & ~(is_end_of_statement() | at("THEN") | at("DO"))
  RESULTIS limit
}

// The column after the subscripts and fields that follow the name in hand.
LET end_of_place() = VALOF
{ LET line, column, depth = source + source_line, scanner_column, 0
  { LET character = character_at(line, column)
    TEST character = '[' THEN depth +:= 1
    ELSE TEST character = ']' & depth > 0 THEN depth -:= 1
    ELSE IF character = endstreamch |
            depth = 0 & ~is_name_character(character) & ~(character = '.' & is_letter(character_at(line, column + 1)))
      RESULTIS column
    column +:= 1
  } REPEAT
}
