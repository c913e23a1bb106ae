// Variables and their parts, assignment, and TRACE. The value of a place's node is its address.

LET parse_place() = VALOF
{ LET place = ?
  IF token = identifier_token & token_symbol = 0 DO ask_for_type()
  TEST at(".") | token_symbol = system_symbol
  THEN place := parse_system_place()
  ELSE { UNLESS is_word_for(variable_symbol) DO
           reject(token = reserved_token -> "IMPROPER USE OF RESERVED WORD", "VARIABLE EXPECTED")
         retain_symbol(token_symbol)
         place := new_place(constant_value, token_symbol!symbol_type, token_symbol!symbol_value, token_symbol)
         scan_token()
       }
  { LET kind = place!node_type!type_kind
    IF kind = array_kind & at("(") DO reject("'[' EXPECTED")
    TEST at("[") THEN place := parse_subscripts(place)
    ELSE TEST kind = record_kind & accept(".") THEN place := parse_field(place)
    ELSE RESULTIS place
  } REPEAT
}

LET new_place(routine, type, first, variable) = VALOF
{ LET place = new_node(routine, type, first, 0)
  place!node_variable := variable
  RESULTIS place
}

LET parse_subscripts(place) = VALOF
{ { LET array = place!node_type
    UNLESS array!type_kind = array_kind DO reject("UNDECLARED ARRAY FIELD")
    scan_token()
    place := new_place(element_place, array!type_element, place, place!node_variable)
    place!node_second := parse_of_type(int_type)
  } REPEATWHILE at(",")
  expect("]")
  RESULTIS place
}

LET element_place(node) = VALOF
{ LET array = node!node_first!node_type
  LET place, subscript = value_of(node!node_first), value_of(node!node_second)
  UNLESS array!type_low <= subscript <= array!type_high DO abort_command("SUBSCRIPT %N OUT-OF-RANGE", subscript)
  RESULTIS element_at(array, place, subscript - array!type_low)
}

LET parse_field(record) = VALOF
{ LET field, place = find_field(record!node_type, spelling), ?
  UNLESS token <= reserved_token DO reject("FIELD ID EXPECTED")
  IF field = 0 DO reject("UNDECLARED RECORD FIELD")
  place := new_place(field_place, field!field_type, record, record!node_variable)
  place!node_second := field!field_offset
  scan_token()
  RESULTIS place
}

LET field_place(node) = value_of(node!node_first) + node!node_second

// The node for the value that a place holds.
LET new_fetch(place) =
  ~is_one_word(place!node_type) -> place,
  place!node_routine = constant_value -> new_node(fetch_variable, place!node_type, place!node_first, 0),
  new_node(fetch_part, place!node_type, place, 0)

LET fetch_variable(node) = !(node!node_first)

LET fetch_part(node) = !value_of(node!node_first)

// ---- Assignment

LET parse_target() = VALOF
{ LET place = parse_place()
  IF place!node_variable = 0 DO reject("READ-ONLY VARIABLE")
  RESULTIS place
}

LET parse_string_target() = VALOF
{ LET place = ?
  UNLESS token = identifier_token | at(".") DO reject("STRING VARIABLE EXPECTED")
  place := parse_target()
  UNLESS place!node_type = string_type DO reject("STRING VARIABLE EXPECTED")
  RESULTIS place
}

LET parse_assignment(it) BE
{ check_start_of_assignment()
  it!statement_action, it!statement_first := do_assignment, parse_target()
  UNLESS accept("=") | accept(":=") DO reject("':=' EXPECTED")
  it!statement_second := new_conversion(parse_expression(), it!statement_first!node_type)
  IF it!statement_second = 0 DO reject("INCOMPATIBLE TYPES")
}

// A mistyped verb or frame must not be taken for a variable whose type is to be asked.
LET check_start_of_assignment() BE
{ LET rest = VEC span_upper
  IF is_word_for(variable_symbol) | at(".") RETURN
  IF token = reserved_token DO reject("IMPROPER USE OF RESERVED WORD")
  IF token = mark_token DO reject("STATEMENT CANNOT BEGIN WITH OPERATOR")
  UNLESS token = identifier_token DO reject("MISSING STATEMENT VERB")
  skip_blanks(set_span(rest, source + source_line, scanner_column, source!(source_line + text_length)))
  IF peek(rest) = '/' DO reject("FRAME ID EXPECTED")
  UNLESS take_if(rest, '=') | take_prefix(rest, ":=") | take_if(rest, '[') |
         take_if(rest, '.') & is_letter(peek(rest)) DO reject("UNRECOGNIZED STATEMENT")
}

LET do_assignment(it) BE assign(it!statement_first, value_of(it!statement_second))

LET assign(target, value) BE
{ LET type, variable = target!node_type, target!node_variable
  IF type = key_type DO check_key(value)
  store_value(type, value_of(target), value)
  IF variable!symbol_is_traced & ~answering DO print_trace(variable, value)
}

// ---- TRACE

LET print_trace(variable, value) BE
{ fresh_line()
  put("'%S' := ", variable + symbol_name)
  TEST is_simple(variable!symbol_type) THEN put_unpadded(variable!symbol_type, value) ELSE put("...")
  end_line()
}

LET parse_trace(it, is_wanted) BE
{ LET link = it + statement_first
  it!statement_action, it!statement_second := do_trace, is_wanted
  { IF token = identifier_token & token_symbol = 0 DO ask_for_type()
    UNLESS is_word_for(variable_symbol) DO reject("VARIABLE EXPECTED")
    retain_symbol(token_symbol)
    link := new_item(link, token_symbol)
    scan_token()
  } REPEATWHILE accept(",")
}

LET do_trace(it) BE
{ LET item = it!statement_first
  WHILE item DO
  { item!item_value!symbol_is_traced := it!statement_second
    acknowledge("'%S' %S TRACED.", item!item_value + symbol_name, (it!statement_second -> "NOW", "NO LONGER"))
    item := item!item_next
  }
}
