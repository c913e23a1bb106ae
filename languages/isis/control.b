// IF, the loops, and EXITIF, which leaves the innermost of them. A loop's head is a step each time round.

LET parse_body(opening) = VALOF
{ LET body = ?
  skip_line_ends()
  expect(opening)
  body := parse_sequence()
  expect("END")
  RESULTIS body
}

LET parse_exitif(it) BE
{ IF open_compounds = 0 DO reject("IMPROPER USE OF RESERVED WORD")
  it!statement_first := parse_of_type(bool_type)
}

LET do_exitif(it) BE IF value_of(it!statement_first) DO is_exiting := TRUE

LET parse_if(it) BE
{ it!statement_first := parse_of_type(bool_type)
  skip_line_ends()
  expect("THEN")
  it!statement_second := parse_sequence()
  IF accept("ELSE") DO it!statement_third := parse_sequence()
  expect("END")
}

LET do_if(it) BE run_sequence(value_of(it!statement_first) -> it!statement_second, it!statement_third)

LET parse_loop(it) BE
{ it!statement_first := parse_sequence()
  expect("END")
}

LET do_loop(it) BE WHILE run_sequence(it!statement_first) DO take_step(it)

LET parse_while(it) BE
{ it!statement_first := parse_of_type(bool_type)
  it!statement_second := parse_body("DO")
}

LET do_while(it) BE WHILE value_of(it!statement_first) & run_sequence(it!statement_second) DO take_step(it)

// The UNTIL is a step of its own.
LET parse_repeat(it) BE
{ it!statement_first := parse_sequence()
  it!statement_second := new_statement()
  it!statement_second!statement_verb, context_frame := "UNTIL", 0
  expect("UNTIL")
  it!statement_third := parse_of_type(bool_type)
}

LET do_repeat(it) BE WHILE run_sequence(it!statement_first) DO
{ take_step(it!statement_second)
  IF value_of(it!statement_third) RETURN
}

LET parse_for(it) BE
{ it!statement_first := parse_target()
  UNLESS it!statement_first!node_type = int_type DO reject("INTEGER EXPECTED")
  UNLESS accept("=") | accept(":=") DO reject("':=' EXPECTED")
  it!statement_second := parse_of_type(int_type)
  it!statement_options := accept("TO") -> 1, accept("DOWNTO") -> -1, 0
  IF it!statement_options = 0 DO reject("'TO/DOWNTO' EXPECTED")
  it!statement_third := parse_of_type(int_type)
  it!statement_fourth := parse_body("DO")
}

// The bounds are worked out once, and the body cannot change how often it runs.
LET do_for(it) BE
{ LET value, last, stride = value_of(it!statement_second), value_of(it!statement_third), it!statement_options
  IF stride > 0 -> value > last, value < last RETURN
  { assign(it!statement_first, value)
    UNLESS run_sequence(it!statement_fourth) & value ~= last RETURN
    take_step(it)
    value +:= stride
  } REPEAT
}

LET parse_foreach(it) BE
{ it!statement_first := parse_string_target()
  it!statement_second := parse_body("DO")
}

// It visits the keys that the frame had at the start, if their lines are still there.
LET do_foreach(it) BE
{ LET frame, top, key_cell = frame_of(it), core_top, system_record + system_offset(foreach_field)
  LET count, outer_key, is_first = frame!frame_count, !key_cell, TRUE
  LET keys = new_in_core(count)
  retain_symbol(frame!frame_symbol)
  FOR index = 0 TO count - 1 DO keys!index := line_at(frame, index)!line_key
  FOR index = 0 TO count - 1 IF find_line(frame, keys!index) DO
  { LET line = ?
    UNLESS is_first DO take_step(it)
    is_first, line := FALSE, find_line(frame, keys!index)
    !key_cell, frame!frame_current := keys!index, keys!index
    assign(it!statement_first, line)
    UNLESS run_sequence(it!statement_second) BREAK
  }
  !key_cell := outer_key
  release_core(top)
}
