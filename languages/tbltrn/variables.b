// What the debugger shows of the dictionary, the table and the packing state. These routines run in a
// throwaway copy of the machine, so they are free to send all writing to the report.

MANIFEST { most_listed_entries = 2000 }

STATIC
{ // The parts of the packing state, as `print` knows them.
  state_names = TABLE "ORIGIN", "NEXT PACKING", "BYTE SIZE", "PATTERN", "RADIX", "BIT NUMBERING", "SETS",
                      "DEFINING", "NUMERIC SYMBOL", "UNREAD TEXT", "DEFERRED TEXT", "OPEN CONDITIONS", 0
}

MANIFEST
{ origin_state = 0; packing_state; size_state; pattern_state; radix_state; bits_state; sets_state
  defining_state; numeric_state; unread_state; deferred_state; conditions_state
  state_count
}

LET write_to_report() BE wrch := report_character

LET answer_variables(frame) BE
{ write_to_report()
  for_each_entry(report_if_users)
  report_table()
  report_packing_state()
}

LET report_packing_state() BE
{ report_variable("PACKING STATE")
  report_internal()
  FOR state = 0 TO state_count - 1 DO report_state(state)
  report_end()
}

LET report_if_users(entry) BE
  IF entry!entry_number > original_entries DO report_symbol(entry)

// ---- Symbols

// A name with both meanings has its label under it, as LOC NAME.
LET report_symbol(entry) BE
{ LET code, value = entry!entry_code, entry!entry_value
  IF code = code_undefined DO
  { IF is_label(entry) DO report_label(entry, "")
    RETURN
  }
  report_variable(name_of(entry))
  report_value("")
  write_meaning(code, value)
  TEST has_list(code) THEN report_cells(items_of(value), length_of(value)) ELSE report_cells(@entry!entry_value, 1)
  report_note("")
  write_kind(code, value)
  IF code = code_constant & length_of(value) > 1 FOR word = 1 TO length_of(value) DO
    report_element(name_of(entry), word, items_of(value) + word - 1)
  IF is_label(entry) DO report_label(entry, "LOC ")
  report_end()
}

LET write_kind(code, value) BE
  SWITCHON code INTO
  { CASE code_function: writes(value = 0 -> "transparent", "function"); ENDCASE
    CASE code_pattern:  writes("pattern"); ENDCASE
    CASE code_constant:
      TEST length_of(value) = 1
      THEN { writes("constant, octal "); write_octal(!items_of(value), 0) }
      ELSE writef("constant or stack of %N words", length_of(value))
      ENDCASE
    DEFAULT: writes("operator")
  }

// Much as it could be written after =.
LET write_meaning(code, value) BE
  SWITCHON code INTO
  { CASE code_constant:
      FOR word = items_of(value) TO end_of(value) - 1 DO writef(word = items_of(value) -> "%N", " %N", !word)
      ENDCASE
    CASE code_pattern:
      writes("MSK")
      write_items(items_of(value), end_of(value))
      ENDCASE
    CASE code_function:
      write_pieces(items_of(value), end_of(value))
      ENDCASE
    DEFAULT:
      writes(name_in_originals(code))
      IF is_bound(code) DO writef(" %N", value)
  }

LET write_items(first, limit) BE
  FOR item = first TO limit - 1 BY item_size DO
  { wrch(' ')
    TEST item!item_kind = increment_item
    THEN writef(item!packing_word = 1 -> ".", "%NWRD.", item!packing_word)
    ELSE { write_operators(item, item!packing_word)
           writef(item!item_kind = automatic_item -> " ARG(%N)", " ARG", item!item_value)
         }
  }

LET write_operators(packing, word) BE
{ LET sign, shift = packing!packing_sign, packing!packing_shift
  writes((TABLE "XOR", "AND", "+", "-", "IOR")!(sign = no_sign -> usual_sign(), sign))
  UNLESS shift = 0 DO writef(" %NSIZ %N%S", packing!packing_base, ABS shift, shift > 0 -> "LFT", "RIT")
  UNLESS word = 1 DO writef(" %NWRD", word)
}

LET write_pieces(piece, limit) BE
  WHILE piece < limit DO
  { UNLESS piece!piece_count = 0 DO writen(piece!piece_count)
    write_quoted(piece + piece_text, piece!piece_length)
    piece := next_piece(piece)
  }

// Between the first delimiters that the text does not hold.
LET write_quoted(words, length) BE
{ LET delimiters = "/|!#%&**+"
  LET choice, at = 1, 0
  WHILE at < length & choice < delimiters%0 TEST character_of(words!at) = delimiters%choice
  THEN choice, at := choice + 1, 0
  ELSE at +:= 1
  writef("'%C", delimiters%choice)
  write_words(words, length)
  wrch(delimiters%choice)
}

LET report_label(entry, prefix) BE
{ LET references = entry!entry_references
  report_variable(prefix)
  writes(name_of(entry))
  report_value("")
  write_address(entry)
  report_cells(@entry!entry_address, 1)
  report_note("label")
  IF entry!entry_address > 0 & entry!entry_sets > 1 DO writef(", in %N sets", entry!entry_sets)
  FOR reference = items_of(references) TO end_of(references) - 1 BY reference_size DO report_reference(reference)
  report_end()
}

LET write_address(entry) BE
  TEST entry!entry_address = unassigned THEN writes("unassigned") ELSE writen(entry!entry_address)

LET report_reference(reference) BE
{ report_variable("")
  TEST reference!reference_is_bit THEN writes("BIT") ELSE writef("TABLE(%N)", reference!packing_word)
  report_value("")
  write_operators(reference, reference!reference_is_bit -> reference!packing_word, 1)
  report_note("")
  writef("pending since line %N", reference!reference_line)
  report_end()
}

// ---- The table

LET report_table() BE
{ LET first = max(table_length - most_listed_entries, 0) + 1
  report_variable("TABLE")
  report_value("")
  FOR position = first TO table_length DO writef(position = first -> "%N", " %N", table!position)
  report_cells(table + first, table_length + 1 - first)
  report_note("")
  writef(first = 1 -> "%S, %N entries", "%S, %N entries, shown from %N", title, table_length, first)
  FOR position = first TO table_length DO report_element("TABLE", position, table + position)
  report_end()
}

LET report_element(name, subscript, cell) BE
{ report_variable(name)
  writef("(%N)", subscript)
  report_value("")
  writen(!cell)
  report_cells(cell, 1)
  report_note("octal ")
  writeoct(!cell, 12)
  report_end()
}

// ---- The packing state

LET report_state(state) BE
{ report_variable(state_names!state)
  report_internal()
  IF state = unread_state | state = packing_state DO report_transient()
  report_value("")
  write_state(state)
  report_end()
}

LET write_state(state) BE
{ LET packing = VEC packing_size
  LET string = VEC name_upper
  SWITCHON state INTO
  { CASE origin_state:     writen(origin); ENDCASE
    CASE packing_state:    coming_packing(packing); write_operators(packing, packing!packing_word); ENDCASE
    CASE size_state:       writen(size_value(byte_size)); ENDCASE
    CASE radix_state:      writen(current_radix()); ENDCASE
    CASE bits_state:       writef("BPR %N BSZ %N", bits_per_entry, size_value(bit_size)); ENDCASE
    CASE sets_state:       writen(sets_wanted); ENDCASE
    CASE numeric_state:    writes(numeric_symbol(string)); ENDCASE
    CASE conditions_state: writen(open_conditions); ENDCASE
    CASE pattern_state:
      IF next_item < items_limit DO { writef("%S:", pattern_name); write_items(next_item, items_limit) }
      ENDCASE
    CASE defining_state:
      IF is_defining() DO { writef("%S=", name_of(defined_entry)); write_meaning(defined_kind(), defined_content()) }
      ENDCASE
    CASE unread_state:
      FOR at = cursor TO buffer_size - 1 DO
      { LET character = character_of(buffer!at)
        writef(character = break_marker -> " , ", character = end_marker -> " END ", "%C", character)
      }
      ENDCASE
    CASE deferred_state:
      UNLESS deferred_pieces = 0 DO
      { writef("%S: %N", deferred_name, deferred_count)
        write_quoted(deferred_piece + piece_text, deferred_piece!piece_length)
        write_pieces(next_piece(deferred_piece), end_of(deferred_pieces))
      }
  }
}
