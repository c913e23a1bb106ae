// What variables and frames depend on, for the debugger; see docs/protocol.md. Each bucket of the identifier table is
// a slot, and the run file is the last. An array's slots are its elements, and a frame's the words of its vector.

MANIFEST
{ run_file_slot = bucket_count
  variable_slots
}

// A frame, a variable, or a part of one whose subscripts are constants and plain variables.
LET answer_outline(name) BE
{ LET symbol, place = ?, ?
  open_question(name)
  UNLESS token = identifier_token & ~at("RUN") RETURN
  symbol := token_symbol
  UNLESS is_word_for(variable_symbol) | is_word_for(frame_symbol_kind) DO
  { UNLESS is_word_for(function_symbol) & next_character() = '(' DO depend_on_search(spelling)
    RETURN
  }
  UNLESS symbol!symbol_link RETURN
  scan_token()
  IF token = line_end_token DO
  { depend_on_search(symbol + symbol_name)
    outline_symbol(symbol)
    RETURN
  }
  IF symbol!symbol_kind = frame_symbol_kind RETURN
  scan_from(0)
  place := parse_place()
  UNLESS token = line_end_token & is_plain(place) RETURN
  depend_on_identifiers()
  depend_on_subscripts(place)
  report_variable(name)
  outline_typed(place!node_type, value_of(place))
  report_end()
}

LET is_plain(node) =
  node!node_routine = element_place -> is_plain(node!node_first) & is_plain(node!node_second),
  node!node_routine = field_place -> is_plain(node!node_first),
  node!node_routine = constant_value | node!node_routine = fetch_variable

LET depend_on_subscripts(node) BE
{ IF node!node_routine = fetch_variable DO depend_on_cell(node!node_first)
  IF node!node_routine = element_place DO depend_on_subscripts(node!node_second)
  IF node!node_routine = element_place | node!node_routine = field_place DO depend_on_subscripts(node!node_first)
}

LET depend_on_identifiers() BE
{ scan_from(0)
  UNTIL token >= line_end_token DO
  { IF token = identifier_token DO depend_on_search(spelling)
    scan_token()
  }
}

LET depend_on_search(name) BE depend_on_bucket(bucket_of(name), find_symbol(name))

LET depend_on_bucket(link, last) BE
{ LET symbol = !link
  depend_on_cell(link)
  IF symbol = 0 RETURN
  depend_on_meaning(symbol)
  depend_on_string(symbol + symbol_name)
  IF symbol = last RETURN
  link := symbol + symbol_next_in_bucket
} REPEAT

LET depend_on_meaning(symbol) BE depend_on(symbol + symbol_kind, symbol_value + 1 - symbol_kind)

// ---- Values

LET outline_symbol(symbol) BE
{ LET type, value = symbol!symbol_type, symbol!symbol_value
  report_variable(symbol + symbol_name)
  TEST symbol!symbol_kind = frame_symbol_kind
  THEN { depend_on(value + frame_lines, frame_room + 1 - frame_lines)
         outline_slots(symbol, value!frame_room)
       }
  ELSE TEST type!type_kind = array_kind THEN outline_slots(symbol, element_count(type)) ELSE outline_typed(type, value)
  report_end()
}

LET outline_typed(type, place) BE
{ UNLESS type = int_type | type = string_type DO
  { report_note("")
    put_type(type, -1)
    report_printed()
  }
  outline_storage(type, place)
}

LET outline_storage(type, place) BE
  TEST type = int_type THEN outline_integers(place, 1)
  ELSE TEST type = string_type THEN outline_text(place)
  ELSE TEST type!type_has_strings THEN for_each_part(type, place, outline_storage, 0)
  ELSE outline_words(place, type!type_words)

// ---- Slots

LET answer_slot(symbol, number) BE
{ answering := TRUE
  IF symbol = all_variables DO { outline_variables(number); RETURN }
  depend_on_meaning(symbol)
  TEST symbol!symbol_kind = frame_symbol_kind
  THEN outline_line(symbol!symbol_value, number)
  ELSE { LET array = symbol!symbol_type
         report_variable("[")
         report_number(array!type_low + number)
         report_character(']')
         outline_typed(array!type_element, element_at(array, symbol!symbol_value, number))
         report_end()
       }
}

LET outline_line(frame, number) BE
{ LET line = frame!frame_lines!number
  depend_on_cell(frame + frame_lines)
  depend_on_cell(frame!frame_lines + number)
  IF line = 0 RETURN
  depend_on_cell(line + line_key)
  report_variable("[")
  report_string(key_name(line!line_key))
  report_character(']')
  outline_text(line)
  report_end()
}

LET outline_variables(number) BE TEST number = run_file_slot
  THEN { report_variable("RUN")
         outline_text(run_file)
         report_end()
       }
  ELSE { depend_on_bucket(buckets + number, 0)
         for_each_in_bucket(number, outline_listed)
       }

// A frame's note names its page, and says whether it is active.
LET outline_listed(symbol) BE
{ IF symbol!symbol_kind = frame_symbol_kind DO
  { depend_on_cell(@active_frame)
    depend_on(symbol!symbol_value + frame_page, page_size)
  }
  outline_symbol(symbol)
}

LET answer_listing(number) BE
{ answering := TRUE
  TEST number < run_file_slot THEN for_each_in_bucket(number, report_symbol)
  ELSE TEST number = run_file_slot THEN report_run_file()
  ELSE report_typed("SYSTEM", system_type, whole_system_place(0), TRUE)
}

// Calls a routine with each of a bucket's variables and frames.
LET for_each_in_bucket(number, routine) BE
{ LET symbol = buckets!number
  WHILE symbol DO
  { IF symbol!symbol_link ~= 0 & symbol!symbol_kind >= variable_symbol DO routine(symbol)
    symbol := symbol!symbol_next_in_bucket
  }
}
