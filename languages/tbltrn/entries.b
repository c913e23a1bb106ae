// The table, and the entries that the statement in hand is adding to it.

STATIC
{ table                 // from table!1
  table_length
  first_entry           // the lowest that this statement may assemble
  origin                // the entry, or the word of a constant, that is word 1
  origin_is_filled      // a constant has come since the origin last moved, so a label needs ADR
  sets_wanted           // DUP
}

LET open_entries() BE
{ first_entry := table_length + 1
  begin_words(first_entry)
  resume_standing_pattern()
}

LET begin_words(first) BE
{ origin, origin_is_filled, in_parentheses, held_label := first, FALSE, FALSE, 0
  forget_given()
}

LET statement_has_entries() = table_length >= first_entry

LET position_of(word) = origin + word - 1

LET advance_origin(count) BE
{ origin, origin_is_filled := min(origin + count, largest_count), FALSE
  IF origin > table_length DO held_label := 0
}

// Where an entry is kept, or in a definition a word of the constant. It is made if need be.
LET cell_for(position) = VALOF
{ IF is_defining() RESULTIS constant_cell(position)
  extend_table(position)
  RESULTIS table + position
}

LET extend_table(length) BE IF length > table_length DO
{ IF length - table_length > excess() DO table_is_full()
  clear_words(table + table_length + 1, length - table_length)
  table_length := length
  least_excess := min(least_excess, excess())
}

LET table_is_full() BE abandon_assembly("the table is full; it shares %N words with the dictionary", master_size)

// A DUP in a statement that assembles nothing waits for one that does.
LET close_entries() BE
{ IF in_parentheses & ~phrase_is_empty DO close_phrase()
  IF statement_has_entries() & sets_wanted > 1 DO duplicate_entries()
  discard_list(@labels_in_statement)
  first_entry := table_length + 1
  begin_words(first_entry)
  drop_pattern()
}

LET duplicate_entries() BE
{ LET set_length = table_length - first_entry + 1
  IF sets_wanted > master_size / set_length DO table_is_full()
  extend_table(first_entry - 1 + sets_wanted * set_length)
  FOR position = first_entry + set_length TO table_length DO table!position := table!(position - set_length)
  FOR label = items_of(labels_in_statement) TO end_of(labels_in_statement) - 1 DO
    duplicate_label(!label, sets_wanted, set_length)
  sets_wanted := 1
}
