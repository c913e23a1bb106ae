// The interrogation statements.

MANIFEST
{ words_to_a_line = 5
  word_width = 12
  name_width = 10
  ruler_length = 59
}

STATIC { words_on_line = 0 }

LET topics() = TABLE
  "ABBREVS", show_abbreviations,  "AVAIL", show_resources,  "CLEARS", show_clears,  "COLUMNS", show_columns,
  "FRAMES", show_frames,  "ID", show_identifiers,  "NAME", show_name,  "OPTIONS", show_options,  "PAGES", show_pages,
  "RESERVED", show_reserved,  "RUN", show_run,  "SETS", show_sets,  "SHOWS", show_shows,
  "STATEMENTS", show_statements,  "TYPES", show_types,  "VARS", show_variables,  0

LET parse_show(it) BE
{ LET topic = look_up_token(topics())
  IF topic = 0 DO reject("USE 'SHOW SHOWS'")
  UNLESS topic = show_name | topic = show_pages DO refuse_frame(it)
  it!statement_first := topic
  scan_token()
  IF topic = show_pages DO
    it!statement_second := is_end_of_statement() | at(":") -> new_in_core(page_size), parse_page_name()
  IF topic = show_identifiers DO parse_identifiers(it + statement_second)
  parse_options(it, keep_option)
}

LET parse_identifiers(link) BE
{ expect_identifier()
  IF token_symbol = 0 DO reject("UNDECLARED IDENTIFIER")
  retain_symbol(token_symbol)
  link := new_item(link, token_symbol)
  scan_token()
} REPEATWHILE accept(",")

LET do_show(it) BE
{ LET show, count = it!statement_first, ?
  fresh_line()
  UNLESS has_option(it, keep_option) DO { show(it); RETURN }
  start_keeping(shown_frame)
  show(it)
  stop_keeping()
  count := shown_frame!frame_count
  set_count(count)
  TEST count = 0
  THEN say("NO ITEMS INSERTED.")
  ELSE say("%N ITEMS INSERTED. LAST ITEM INSERTED IN SHOWN : %S", count,
           key_name(line_at(shown_frame, count - 1)!line_key))
}

// Until stop_keeping, lines of output go to a frame.
LET start_keeping(frame) BE
{ fresh_line()
  void_frame(frame)
  kept_frame := frame
}

LET stop_keeping() BE
{ space_keys(kept_frame, key_unit)
  kept_frame := 0
}

LET say_none() BE say("**** NONE ****")

// ---- Lists of words

LET put_word(word) BE
{ put_blanks(words_on_line * word_width - printed!text_length)
  put("%S", word)
  words_on_line +:= 1
  IF words_on_line = words_to_a_line DO end_words()
}

LET end_words() BE IF words_on_line > 0 DO
{ end_line()
  words_on_line := 0
}

// The names with which the rows of a table start.
LET show_words(row, row_size) BE
{ UNTIL row!0 = 0 DO { put_word(row!0); row +:= row_size }
  end_words()
}

LET show_shows(it) BE show_words(topics(), 2)

LET show_options(it) BE show_words(option_names(), 2)

LET show_sets(it) BE show_words((TABLE "NAME", "TAG", "TRACE", 0), 1)

LET show_clears(it) BE show_words((TABLE "RUN", "TAG", "TRACE", 0), 1)

LET show_statements(it) BE
{ LET verb = verbs()
  UNTIL verb!verb_name = 0 DO
  { IF verb!verb_parser DO put_word(verb!verb_name)
    verb +:= verb_size
  }
  end_words()
}

// The two tables are each in alphabetical order.
LET show_reserved(it) BE
{ LET verb, word = verbs(), reserved_words()
  UNTIL !verb = 0 & !word = 0 DO
    TEST !word = 0 | !verb ~= 0 & compstring(!verb, !word) < 0
    THEN { put_word(!verb); verb +:= verb_size }
    ELSE { put_word(!word); word +:= 1 }
  end_words()
}

// ---- Identifiers

LET put_meaning(symbol, indent) BE
  TEST symbol!symbol_type THEN put_type(symbol!symbol_type, indent) ELSE put("%S", symbol!symbol_value!verb_name)

LET show_symbol(symbol) BE
{ put("'")
  put_padded(symbol + symbol_name, name_width)
  put("': ")
  put_meaning(symbol, printed!text_length)
  IF symbol!symbol_type DO put(";")
  IF symbol = active_frame!frame_symbol DO put(" ACTIVE")
  end_line()
}

LET show_symbols(kind) BE TEST count_symbols(kind) = 0 THEN say_none() ELSE for_each_symbol(kind, show_symbol)

LET show_abbreviations(it) BE show_symbols(abbreviation_symbol)

LET show_types(it) BE show_symbols(type_symbol)

LET show_variables(it) BE show_symbols(variable_symbol)

LET show_frames(it) BE show_symbols(frame_symbol_kind)

LET show_identifiers(it) BE
{ LET item, usages = it!statement_second, TABLE "FUNCTION", "ABBREV", "TYPE", "VARIABLE", "FRAME"
  WHILE item DO
  { put_padded(usages!(item!item_value!symbol_kind - function_symbol), name_width)
    show_symbol(item!item_value)
    item := item!item_next
  }
}

// ---- The rest

LET show_name(it) BE say("%T IS NAME OF %S", page_name(frame_of(it) + frame_page), frame_name(frame_of(it)))

LET show_run(it) BE say("%N LINES IN RUN.", run_line_count)

// On the screen it stands under the text of a listing.
LET show_columns(it) BE
{ IF kept_frame = 0 DO put_blanks(key_columns + 1)
  FOR column = 1 TO ruler_length DO put_character(column REM 10 = 0 -> '.', '0' + column REM 10)
  end_line()
}

STATIC { string_words; variable_words }

// Strings, types, identifiers and variables all draw on the same free words.
LET show_resources(it) BE
{ LET free, identifiers = maxvec(), 0
  string_words, variable_words := 0, 0
  for_each_symbol(variable_symbol, measure_variable)
  FOR kind = abbreviation_symbol TO frame_symbol_kind DO identifiers +:= count_symbols(kind)
  say("           IN USE AVAILABLE")
  show_resource("STRING", string_words, free)
  show_resource("TYPE", count_symbols(type_symbol), free / type_size)
  show_resource("ID", identifiers, free / (symbol_name + short_name_size))
  show_resource("PF", 0, 0)
  show_resource("STACK", variable_words, free)
  show_resource("CORE", core_top - core, core_limit - core_top)
  show_resource("XEQ", source!source_depth, deepest_source - source!source_depth)
}

LET measure_variable(symbol) BE
{ variable_words +:= symbol!symbol_type!type_words
  for_each_string(symbol!symbol_type, symbol!symbol_value, measure_string)
}

LET measure_string(string) BE string_words +:= text_words(string)

LET show_resource(name, used, available) BE
{ put_padded(name, longest_short_name - 1)
  put(":")
  put_value(int_type, used, default_width, unspecified)
  put_value(int_type, available, default_width, unspecified)
  end_line()
}
