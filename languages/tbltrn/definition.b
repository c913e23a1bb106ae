// Definitions by = and ==. What kind of thing is defined shows only when the statement ends: a function
// if there was a text string; else a constant if anything was packed; else a pattern if one was named;
// else an operator. With nothing at all, the symbol is transparent.

STATIC
{ defined_entry         // 0 outside a definition
  is_asking             // the definition is being typed, after ==

  // What has been gathered so far.
  defined_symbols       // how many have been read
  defined_words         // a constant's list, or the count before a text string
  defined_items         // a pattern's
  defined_pieces        // a function's
  defines_pattern
  defines_function
  defined_operator      // the code of the last operator, or of the meaning that is being copied
  defined_value
  defined_operators     // how many there have been, radices and PFX aside
  renamed_entry

  is_after_arg          // a constant now would be an automatic argument
  has_new_items         // ARG or a period has come since the last pattern's name
  definition_has_failed
}

LET is_defining() = defined_entry ~= 0

LET define_symbol(entry) BE
{ save_outer_settings()
  defined_entry := entry
  TEST symbol_code = op_ask & ~is_reading_teletype() THEN ask_for_definition() ELSE read_definition()
  UNLESS definition_has_failed DO complete_definition()
  IF is_asking DO end_asking()

  discard_list(@defined_words)
  discard_list(@defined_items)
  discard_list(@defined_pieces)
  defined_entry, statement_is_over, in_parentheses := 0, TRUE, FALSE
  restore_outer_settings()
  remove_if_unused(entry)
}

LET ask_for_definition() BE
{ is_asking := TRUE
  switch_device()
  { selectoutput(stderr)
    writef("*NPLEASE TYPE DEFINITION FOR SYMBOL %S*N", name_of(defined_entry))
    read_definition()
  } REPEATWHILE defined_symbols = 0 & symbol_code ~= code_end_of_input
  IF defined_symbols = 0 DO fail_definition(name_of(defined_entry), "the input ended before its definition was typed")
}

// An END may close what is typed even where no IF is open.
LET end_asking() BE
{ selectoutput(stderr)
  UNLESS definition_has_failed DO dump_entry_meaning(defined_entry)
  IF symbol_code = code_end_of_input | open_conditions = 0 DO symbol_code := op_comma
  is_asking := FALSE
  switch_device()
}

LET read_definition() BE
{ defined_symbols, defined_operator, defined_value, defined_operators, renamed_entry := 0, code_undefined, 0, 0, 0
  defines_pattern, defines_function, definition_has_failed := FALSE, FALSE, FALSE
  is_after_arg, has_new_items := FALSE, FALSE
  begin_words(1)
  drop_pattern()
  { next_symbol()
    IF at_statement_end() BREAK
    defined_symbols +:= 1
    obey_in_definition()
  } REPEATUNTIL definition_has_failed
  skip_rest_of_statement()
  IF in_parentheses & ~phrase_is_empty DO close_phrase()
}

LET fail_definition(name, message) BE
{ complain_of(name, message)
  definition_has_failed, symbol_is_waiting := TRUE, FALSE
}

LET obey_in_definition() BE
  SWITCHON symbol_code INTO
  { CASE code_integer: CASE code_constant: obey_packing_symbol(); ENDCASE
    CASE code_undefined:                   pack_undefined(); ENDCASE
    CASE code_unknown_operator:            fail_definition(symbol_name, "no operator has this code"); ENDCASE
    CASE op_quote: CASE op_two_quotes:     define_piece(); ENDCASE
    CASE code_pattern:
      end_parentheses()
      defines_pattern, is_after_arg, has_new_items := TRUE, FALSE, FALSE
      append_list(@defined_items, symbol_value)
      obey_packing_symbol()
      ENDCASE
    CASE op_arg: CASE op_period:
      IF defines_pattern & length_of(defined_words) = 0 DO { define_item(); ENDCASE }
    DEFAULT:
      obey_operator_in_definition()
  }

// The symbol that is being defined is a zero in word 1, wherever it is put, until it has a value.
LET pack_undefined() BE
{ check_undefined_in_definition()
  begin_part()
  deposit(0, phrase_is_automatic -> phrase!packing_word, 1)
  end_part()
}

LET check_undefined_in_definition() BE UNLESS symbol_entry = defined_entry DO
  complain(is_label(symbol_entry) -> "is only a label, and a definition cannot use an address", "is undefined")

// ---- Operators

LET obey_operator_in_definition() BE
{ LET code = symbol_code
  LET is_lacking = FALSE
  copystring(symbol_name, operator_name)
  IF takes_value(code) DO is_lacking := ~read_operand()
  UNLESS is_radix_or_precision(without_value(defined_operator)) DO defined_operators +:= 1
  TEST takes_value(code) & ~is_lacking
  THEN defined_operator, defined_value := with_value(code), operand
  ELSE defined_operator, defined_value := code, 0

  SWITCHON code INTO
  { CASE op_lft: CASE op_rit: CASE op_wrd: CASE op_siz: CASE op_srx: CASE op_trx: CASE op_pfx:
      UNLESS is_lacking DO { obey_setting(code, operand); RETURN }
  }
  UNLESS takes_value(code) IF obey_packing_symbol() RETURN

  // Any other operator must be the whole of the definition.
  next_symbol()
  TEST code = op_period & defined_symbols = 1 & at_text()
  THEN { copy_named_meaning()
         next_symbol()
         UNLESS definition_has_failed | at_statement_end() DO
           fail_definition(symbol_name, "nothing may follow the name that is renamed or copied")
       }
  ELSE UNLESS at_statement_end() & defined_kind() = defined_operator DO
         fail_definition(operator_name, is_lacking -> "a value must follow, or come as a prefix",
                         "can stand in a definition only by itself; a text string can hold more")
  UNLESS definition_has_failed DO put_back()
}

LET is_radix_or_precision(code) =
  code = op_oct | code = op_dec | code = op_srx | code = op_trx | code = op_pfx

// .'/NAME/ takes over the present meaning of a name, and .''/NAME/ copies its original one.
LET copy_named_meaning() BE
{ LET is_original = symbol_code = op_two_quotes
  LET first = 0
  WHILE first < text_length & is_space(text_words!first) DO first +:= 1
  IF first = text_length DO { fail_definition(name_of(defined_entry), "the text string names no symbol"); RETURN }
  spell_symbol(text_words, first, text_length, is_original -> original_classes, classes)
  TEST is_original
  THEN { defined_operator := original_meaning()
         IF is_bound(defined_operator) DO defined_value := checked_prefix()
       }
  ELSE { renamed_entry := find_entry(symbol_name)
         defined_operator := renamed_entry = 0 -> code_undefined, renamed_entry!entry_code
         UNLESS renamed_entry = 0 DO defined_value := renamed_entry!entry_value
       }
  IF defined_operator = code_undefined DO
    fail_definition(symbol_name, is_original -> "is not one of the original operators", "has no meaning to rename")
}

// ---- Constants

LET constant_cell(position) = VALOF
{ IF position > length_of(defined_words) DO lengthen(@defined_words, position - length_of(defined_words))
  RESULTIS items_of(defined_words) + position - 1
}

// ---- Patterns

// ARG, or the period of an origin increment.
LET define_item() BE
{ LET item = ?
  end_parentheses()
  item := lengthen(@defined_items, item_size)
  compose_packing(item, 0)
  is_after_arg, has_new_items := symbol_code = op_arg, TRUE
  item!item_kind := is_after_arg -> explicit_item, increment_item
  forget_given()
}

LET last_defined_item() = end_of(defined_items) - item_size

// Asked as each constant phrase of a definition begins.
LET begins_automatic_argument() = VALOF
{ LET is_automatic = is_after_arg & given_word = 0 & ~shift_is_given
  IF has_new_items & ~is_automatic DO
    fail_definition(symbol_name, "an automatic argument comes straight after ARG, in parentheses if it has parts")
  is_after_arg := FALSE
  RESULTIS is_automatic
}

// The first part takes the place of the item that ARG made.
LET define_automatic_part(value, word) BE
{ LET item = phrase_is_empty -> last_defined_item(), lengthen(@defined_items, item_size)
  copy_words(phrase, item, packing_size)
  item!packing_word, item!packing_sign, item!item_kind, item!item_value := word, part_sign, automatic_item, value
}

// ---- Functions

// Word 1 of whatever has been packed since the last text string is this one's count.
LET define_piece() BE
{ LET start = length_of(defined_pieces)
  end_parentheses()
  lengthen(@defined_pieces, piece_text)!piece_count := length_of(defined_words) = 0 -> 0, !items_of(defined_words)
  TEST symbol_code = op_quote
  THEN append_words(@defined_pieces, text_words, text_length)
  ELSE preassemble(text_words, text_length)
  items_of(defined_pieces)!(start + piece_length) := length_of(defined_pieces) - start - piece_text
  defines_function := TRUE
  discard_list(@defined_words)
  begin_words(1)
}

LET is_empty_text(pieces) = length_of(pieces) = piece_text & items_of(pieces)!piece_count = 0

// ---- The result

// The code and the value that the symbol would get if the statement ended now.
LET defined_kind() =
  defines_function                                  -> code_function,
  defined_symbols = 1 & defined_operator = op_nul   -> op_nul,
  length_of(defined_words) > 0                      -> code_constant,
  defines_pattern                                   -> code_pattern,
  defined_operator = code_undefined                 -> code_function,
                                                       defined_operator

LET defined_content() =
  defines_function                                  -> (is_empty_text(defined_pieces) -> 0, defined_pieces),
  defined_kind() = defined_operator                 -> defined_value,
  length_of(defined_words) > 0                      -> defined_words,
                                                       defined_items

LET complete_definition() BE
{ LET entry = defined_entry
  IF defines_function & length_of(defined_words) > 0 DO
    complain_of(name_of(entry), "the count at the end of its definition has no text string")
  IF defined_kind() = defined_operator & defined_operators > 1 DO
  { fail_definition(name_of(entry), "can be defined as only one operator; a text string can hold more")
    RETURN
  }
  give_meaning(entry, defined_kind(), defined_content())
  IF dictionary_is_ordered DO entry!entry_is_ordered := TRUE
  UNLESS renamed_entry = 0 | renamed_entry = entry DO expunge_meaning(renamed_entry)
}
