// PRINT, PRINTLN and ASK.

MANIFEST
{ default_width = 10
  widest_field = 1000
  unspecified = -1
}

// Each item is a node that holds the expression and its two formats.
LET parse_print(it) BE
{ LET link = it + statement_first
  IF is_end_of_statement() DO reject("MUST PRINT AT LEAST ONE EXPRESSION")
  { LET item = new_node(0, 0, parse_expression(), 0)
    IF accept(":") DO
    { item!node_second := parse_of_type(int_type)
      IF at(":") & is_simple(item!node_first!node_type) & item!node_first!node_type ~= real_type DO
        reject("INCOMPATIBLE TYPES")
      IF accept(":") DO item!node_third := parse_of_type(int_type)
    }
    link := new_item(link, item)
  } REPEATWHILE accept(",")
}

LET parse_println(it) BE UNLESS is_end_of_statement() DO parse_print(it)

LET put_items(item) BE WHILE item DO
{ LET node = item!item_value
  LET expression = node!node_first
  put_value(expression!node_type, value_of(expression), format_of(node!node_second), format_of(node!node_third))
  item := item!item_next
}

LET format_of(node) = VALOF
{ LET format = ?
  IF node = 0 RESULTIS unspecified
  format := value_of(node)
  IF format > widest_field DO abort_command("FORMAT %N OUT-OF-RANGE", format)
  RESULTIS max(format, 0)
}

LET do_print(it) BE
{ put_items(it!statement_first)
  send_printed()
}

// An array or a record has ended its own last line.
LET do_println(it) BE
{ LET last = it!statement_first
  put_items(last)
  WHILE last & last!item_next DO last := last!item_next
  IF last = 0 | is_simple(last!item_value!node_first!node_type) DO end_line()
}

LET put_value(type, value, width, decimals) BE
{ LET first = printed!text_length
  IF width = unspecified DO width := type = real_type -> default_real_width, type = string_type -> 0, default_width
  SWITCHON type!type_kind INTO
  { CASE string_kind:
      append_text(printed, value)
      put_blanks(width - value!text_length)
      RETURN
    CASE array_kind: CASE record_kind:
      fresh_line()
      put_parts(type, value, 0)
      RETURN
    CASE real_kind:
      TEST decimals = unspecified
      THEN put_exponent_form(value, max(width - exponent_form_overhead, 1))
      ELSE put_fixed_form(value, decimals)
      ENDCASE
    DEFAULT:
      put_unpadded(type, value)
  }
  align_right(first, width)
}

// A simple value, with no blanks around it.
LET put_unpadded(type, value) BE SWITCHON type!type_kind INTO
{ CASE int_kind:    append_number(printed, value); ENDCASE
  CASE bool_kind:   put(value -> "TRUE", "FALSE"); ENDCASE
  CASE key_kind:    put("%S", key_name(value)); ENDCASE
  CASE real_kind:   put_exponent_form(value, default_real_width - exponent_form_overhead); ENDCASE
  CASE string_kind: append_text(printed, value); ENDCASE
}

// A line for each element or field.
LET put_parts(type, place, indent) BE
{ LET field = type!type_fields
  IF type!type_kind = array_kind FOR number = 0 TO element_count(type) - 1 DO
  { put_blanks(indent)
    put("[%N] =", type!type_low + number)
    put_part(type!type_element, element_at(type, place, number), indent)
  }
  WHILE field DO
  { put_blanks(indent)
    put("%S =", field + field_name)
    put_part(field!field_type, place + field!field_offset, indent)
    field := field!field_next
  }
}

LET put_part(type, place, indent) BE
  TEST is_simple(type)
  THEN { put(" "); put_unpadded(type, value_at(type, place)); end_line() }
  ELSE { end_line(); put_parts(type, place, indent + 2) }

// ---- ASK

LET parse_ask(it) BE
{ it!statement_first := parse_target()
  UNLESS is_simple(it!statement_first!node_type) DO reject("SCALAR EXPECTED")
  expect(",")
  it!statement_second := parse_expression()
}

LET do_ask(it) BE
{ LET outcome = prompt_and_read(put_prompt, it!statement_second, read_keyboard)
  IF outcome = was_end DO abort_command("THE INPUT ENDED BEFORE ASK HAD ITS ANSWER")
  IF outcome = was_break DO cancel_command()
  assign_answer(it!statement_first, typed, "UNRECOGNIZED ASK EXPRESSION", "ASK EXPRESSION OF INCOMPATIBLE TYPE")
}

LET put_prompt(node) BE put_value(node!node_type, value_of(node), unspecified, unspecified)

// A string is taken as it was typed. The answer for any other type is an expression.
LET assign_answer(target, answer, if_malformed, if_mismatched) BE
{ LET node = ?
  IF target!node_type = string_type DO { assign(target, answer); RETURN }
  nesting, context_frame := 0, 0
  open_string_source(answer, if_malformed)
  node := parse_expression()
  expect_end_of_answer()
  source!source_complaint := if_mismatched
  node := new_conversion(node, target!node_type)
  IF node = 0 DO reject("INCOMPATIBLE TYPES")
  assign(target, value_of(node))
  close_source()
}
