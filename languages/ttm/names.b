// What the debugger can ask about besides strings: _1, a parameter of the call in hand; and NAME.residual, the residual
// pointer of a string. A string that has such a name hides them.

// The number in a name such as _1, or else 0.
LET number_in(name) = VALOF
{ LET number = 0
  UNLESS 2 <= name%0 <= 4 & name%1 = '_' RESULTIS 0
  FOR index = 2 TO name%0 DO
  { UNLESS '0' <= name%index <= '9' RESULTIS 0
    number := 10 * number + name%index - '0'
  }
  RESULTIS number
}

// The number of the parameter that a name stands for, or 0.
LET parameter_named(name) = call ~= 0 & number_in(name) <= parameter_count -> number_in(name), 0

// The length of NAME in NAME.residual, or else -1.
LET stem_length(name) = VALOF
{ LET ending = ".residual"
  LET length = name%0 - ending%0
  IF length < 0 RESULTIS -1
  FOR index = 1 TO ending%0 UNLESS lower_case(name%(length + index)) = ending%index RESULTIS -1
  RESULTIS length
}

// The string whose residual pointer a name stands for, or 0.
LET pointer_owner(name) = VALOF
{ LET text, length = VEC character_mask, stem_length(name)
  LET string = ?
  IF length < 0 RESULTIS 0
  text_of_string(name, text)
  string := find_entry(text, text + length, function_names)
  RESULTIS string ~= 0 & string!entry_routine = 0 -> string, 0
}

LET answer_other_value(name) BE
{ LET number, string = parameter_named(name), pointer_owner(name)
  UNLESS string = 0 DO report_integer_variable(name, string + entry_residual)
  IF number = 0 RETURN
  report_variable(name)
  report_value("")
  report_text(parameter!number, limit_of(number))
  report_cells(parameter!number, length_of(number))
  report_end()
}

LET outline_other_value(name) BE
{ LET number, string = parameter_named(name), pointer_owner(name)
  IF stem_length(name) >= 0 DO depend_on_search(string)
  IF number_in(name) > 0 DO
  { depend_on_cell(@call)
    depend_on_cell(@parameter)
    depend_on_cell(@parameter_count)
  }
  IF number = 0 & string = 0 RETURN
  report_variable(name)
  TEST number = 0 THEN outline_integers(string + entry_residual, 1) ELSE
  { depend_on(parameter + number, 2)
    outline_characters(parameter!number, length_of(number))
  }
  report_end()
}

// False if the name is free to be defined as a string.
LET assigns_other_value(name) = VALOF
{ LET string, number, character = pointer_owner(name), 0, ?
  UNLESS parameter_named(name) = 0 DO
  { report_error("a parameter cannot be set: go back, and set what it was made from")
    RESULTIS TRUE
  }
  IF string = 0 RESULTIS FALSE
  character := question_character()
  { UNLESS '0' <= character <= '9' DO number := maxint
    IF number <= string!entry_length DO number := 10 * number + character - '0'
    character := question_character()
  } REPEATUNTIL character = endstreamch
  TEST number <= string!entry_length
  THEN string!entry_residual := number
  ELSE report_error("a residual pointer is a number from 0 to the length of its string")
  RESULTIS TRUE
}
