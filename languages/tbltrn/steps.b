// The debugger's view of one symbol: what it stands for, and the routines that may act on it.

LET answer_step() BE
{ LET stem, code = VEC name_upper, symbol_code
  report_frame(symbol_has_prefix -> stem_of_symbol(stem), step_name)
  IF symbol_has_value DO
  { report_word(variable_tag)
    report_value("")
    report_number(symbol_has_prefix -> prefix_value(), symbol_value)
    report_end()
  }
  report_extent(step_document, step_offset + step_name%0)
  IF code = code_constant | code = code_function DO report_target(step_name, 1, step_name%0 + 1)
  report_routines(code)
  report_end()
}

// What is done with a symbol depends on those before it, so the debugger takes the first of these that runs.
LET report_routines(code) BE
{ LET others = TABLE define_symbol, obey_if, obey_do_if, obey_stack_operator, obey_setting, select_pattern,
                     pack_constant, pack_value, label_origin, term_value, obey_in_definition, obey_symbol,
                     close_entries, evaluate_symbol, 0
  IF code = code_function DO report_routine(call_function)
  IF code = op_nst DO report_routine(insert_numeric_symbol)
  UNTIL !others = 0 DO
  { report_routine(!others)
    others +:= 1
  }
}

// A name's result is its meaning.
LET answer_result() BE RETURN

LET describe_error(name, format, a, b, c) BE
{ write_to_report()
  UNLESS name%0 = 0 DO writef("%S: ", name)
  writef(format, a, b, c)
}
