// ABBREV, TYPE, VAR, FRAME and ERASE. They take effect as they are compiled, wherever they stand in the command.

MANIFEST { most_declared_frames = 9 }

// A list of new names: for fields of a record, or else, if that is 0, for the identifier table.
LET parse_names(record) = VALOF
{ LET names = 0
  LET link = @names
  { LET earlier = names
    expect_identifier()
    UNTIL earlier = 0 | at(earlier!item_value) DO earlier := earlier!item_next
    IF earlier | (record -> find_field(record, spelling), token_symbol & ~is_word_for(function_symbol)) DO
      reject("IDENTIFIER ALREADY IN USE")
    link := new_item(link, new_name(spelling))
    scan_token()
  } REPEATWHILE accept(",")
  RESULTIS names
}

LET declare_each(names, kind, type, value) BE WHILE names DO
{ SWITCHON kind INTO
  { CASE variable_symbol:   declare_variable(names!item_value, type); ENDCASE
    CASE frame_symbol_kind: IF count_symbols(kind) = most_declared_frames + standard_frames DO
                              reject("FRAME TABLE OVERFLOW")
                            declare_frame(names!item_value)
                            ENDCASE
    DEFAULT:                declare(names!item_value, kind, type, value)
  }
  names := names!item_next
}

LET parse_abbrev(it) BE
{ LET names = parse_names(0)
  expect(":")
  UNLESS verb_at_token() DO reject("MISSING STATEMENT VERB")
  declare_each(names, abbreviation_symbol, 0, verb_at_token())
  scan_token()
}

LET parse_type_statement(it) BE
{ LET names = parse_names(0)
  UNLESS accept("=") | accept(":") DO reject("'=' OR ':' EXPECTED")
  declare_each(names, type_symbol, parse_type(), 0)
}

LET parse_var(it) BE
{ LET names = parse_names(0)
  expect(":")
  declare_each(names, variable_symbol, parse_type(), 0)
  WHILE names DO
  { LET symbol = find_symbol(names!item_value)
    symbol!symbol_document, symbol!symbol_offset := it!statement_document, it!statement_offset
    names := names!item_next
  }
}

LET parse_frame_statement(it) BE
{ LET names = parse_names(0)
  expect(":")
  UNLESS parse_type() = string_type DO reject("STRING EXPECTED")
  declare_each(names, frame_symbol_kind, string_type, 0)
}

// A name that is not declared is passed over, so that a page can erase what it is about to declare.
LET parse_erase(it) BE
{ expect_identifier()
  IF token_symbol & ~is_word_for(function_symbol) DO
  { IF token_symbol!symbol_is_permanent | token_symbol = next_active_frame!frame_symbol DO reject("MAY NOT BE ERASED")
    erase(token_symbol)
  }
  scan_token()
} REPEATWHILE accept(",")

LET do_nothing(it) BE RETURN

// ---- The question about an undeclared variable

// Asks for the type of the identifier that has just been scanned, declares it, and scans it again.
LET ask_for_type() BE
{ LET name, column = VEC identifier_upper, token_column
  LET type = ?
  IF answering DO stop(0)
  IF source!source_kind = aside_source DO reject("UNDECLARED IDENTIFIER")
  copystring(spelling, name)
  UNLESS prompt_and_read(put_type_question, name, read_keyboard) = was_typed & typed!text_length > 0 DO
  { prompt_is_last := FALSE
    reject("UNDECLARED IDENTIFIER")
  }
  open_string_source(typed, 0)
  type := parse_type()
  expect_end_of_answer()
  close_source()
  declare_variable(name, type)
  prompt_is_last := FALSE
  scan_from(column)
}

LET put_type_question(name) BE
{ fresh_line()
  put("TYPE OF '%S'? ", name)
}

LET expect_end_of_answer() BE
{ accept(";")
  UNLESS token = line_end_token DO reject("OPERATOR EXPECTED")
}
