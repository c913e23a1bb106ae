// The identifier table.

MANIFEST
{ reserved_symbol = 0
  verb_symbol           // its value is its row in the table of verbs
  function_symbol       // its row in the table of functions. A declaration may hide one of these
  abbreviation_symbol   // its verb's row
  type_symbol
  variable_symbol       // the address of its storage
  frame_symbol_kind     // the frame

  symbol_next_in_bucket = 0
  symbol_next           // among those that SHOW lists
  symbol_link           // the address of the cell that points to it in that list
  symbol_kind
  symbol_type
  symbol_value
  symbol_is_permanent
  symbol_is_traced
  symbol_holders        // the table, and each piece of compiled code that names it
  symbol_document       // where a VAR declared it; or 0
  symbol_offset
  symbol_name

  bucket_count = 4096
}

STATIC
{ buckets = VEC bucket_count - 1
  listed_symbols = 0
  listed_are_sorted = TRUE
}

LET reserved_words() = TABLE
  "ALL", "AND", "ARRAY", "AT", "BY", "DIV", "DO", "DOWNTO", "ELSE", "END", "FALSE", "FROM", "IN", "MOD", "NOT", "OF",
  "ON", "OR", "OVER", "RECORD", "THEN", "TO", "TRUE", "UNION", "UNTIL", 0

LET set_up_symbols() BE
{ enter_table(reserved_words(), 1, reserved_symbol)
  enter_table(verbs(), verb_size, verb_symbol)
  enter_table(functions(), function_size, function_symbol)
  set_up_types()
}

// Each row starts with a name.
LET enter_table(row, row_size, kind) BE UNTIL row!0 = 0 DO
{ enter_permanent(row!0, kind, 0, row)
  row +:= row_size
}

LET bucket_of(name) = VALOF
{ LET hash = 0
  FOR index = 1 TO name%0 DO hash := 37 * hash + name%index & bucket_count - 1
  RESULTIS buckets + hash
}

LET find_symbol(name) = VALOF
{ LET symbol = !bucket_of(name)
  UNTIL symbol = 0 | same_name(name, symbol + symbol_name) DO symbol := symbol!symbol_next_in_bucket
  RESULTIS symbol
}

LET enter_symbol(name, kind, type, value) = VALOF
{ LET symbol, bucket = allocate(symbol_name + name_words(name)), bucket_of(name)
  copystring(name, symbol + symbol_name)
  symbol!symbol_kind, symbol!symbol_type, symbol!symbol_value, symbol!symbol_holders := kind, type, value, 1
  symbol!symbol_next_in_bucket := !bucket
  !bucket := symbol
  RESULTIS symbol
}

LET enter_permanent(name, kind, type, value) = VALOF
{ LET symbol = enter_symbol(name, kind, type, value)
  symbol!symbol_is_permanent := TRUE
  RESULTIS symbol
}

LET declare(name, kind, type, value) = VALOF
{ LET symbol = enter_symbol(name, kind, type, value)
  link_symbol(symbol + symbol_next, listed_symbols)
  link_symbol(@listed_symbols, symbol)
  listed_are_sorted := FALSE
  RESULTIS symbol
}

LET link_symbol(link, symbol) BE
{ !link := symbol
  IF symbol DO symbol!symbol_link := link
}

LET declare_variable(name, type) = declare(name, variable_symbol, type, allocate(type!type_words))

LET count_symbols(kind) = VALOF
{ LET symbol, count = listed_symbols, 0
  WHILE symbol DO
  { IF symbol!symbol_kind = kind DO count +:= 1
    symbol := symbol!symbol_next
  }
  RESULTIS count
}

// Puts the listed symbols in alphabetical order.
LET sort_symbols() BE
{ LET link = @listed_symbols
  listed_symbols := sort_list(listed_symbols, symbol_next, compare_symbols)
  WHILE !link DO
  { (!link)!symbol_link := link
    link := !link + symbol_next
  }
}

LET compare_symbols(left, right) = compstring(left + symbol_name, right + symbol_name)

// Calls a routine with each listed symbol of a kind, in alphabetical order. The routine may erase it.
LET for_each_symbol(kind, routine) BE
{ LET symbol = ?
  UNLESS listed_are_sorted DO sort_symbols()
  symbol, listed_are_sorted := listed_symbols, TRUE
  WHILE symbol DO
  { LET next = symbol!symbol_next
    IF symbol!symbol_kind = kind DO routine(symbol)
    symbol := next
  }
}

// ---- Erasing. It takes effect as it is compiled, so code that has yet to run may still name the symbol.

LET retain_symbol(symbol) BE
{ on_release(release_symbol, symbol)
  symbol!symbol_holders +:= 1
}

LET release_symbol(symbol) BE
{ symbol!symbol_holders -:= 1
  IF symbol!symbol_holders > 0 RETURN
  SWITCHON symbol!symbol_kind INTO
  { CASE variable_symbol:   for_each_string(symbol!symbol_type, symbol!symbol_value, release_text)
                            freevec(symbol!symbol_value)
                            ENDCASE
    CASE frame_symbol_kind: void_frame(symbol!symbol_value)
                            freevec(symbol!symbol_value)
  }
  freevec(symbol)
}

LET erase(symbol) BE UNLESS symbol!symbol_is_permanent DO
{ LET link = bucket_of(symbol + symbol_name)
  UNTIL !link = symbol DO link := !link + symbol_next_in_bucket
  !link := symbol!symbol_next_in_bucket
  link_symbol(symbol!symbol_link, symbol!symbol_next)
  release_symbol(symbol)
}
