// Performing a call, and reading its parameters.

MANIFEST
{ active_opener_length = 2
  created_digits = 4
}

STATIC
{ parameter             // parameter!n is the first character of parameter n; number 0 is the name
  parameter_count
  call_limit            // the word after the call's >
  tracing = FALSE
  creations = 0
}

// The scanner has met the > of the innermost call. This is one step of the language.
LET perform_call() BE
{ LET opener = call!call_opener
  LET bounds = call + call_name
  LET extra_signs = bounds!0 - opener - active_opener_length       // 1 in a passive call
  LET value_limit = scan
  LET function = ?
  parameter, parameter_count, call_limit := bounds, roll_top - bounds - 2, left

  { LET current, site = expansion, !opener
    LET page = site >> page_shift
    WHILE value_limit > current!expansion_limit DO current := current!expansion_outer
    expansion, step_depth := current, current!expansion_depth
    step_document := page_document!page
    step_offset := page_offset!page + ((site >> place_shift) & place_mask)
  }
  step_point()

  IF tracing DO print_text(opener, left)
  function := find_entry(bounds!0, bounds!1 - 1, function_names)
  IF function = 0 DO function := retrieve_function()
  TEST function!entry_routine = 0
  THEN TEST extra_signs = 0 THEN enter_expansion(function, opener) ELSE expand(function)
  ELSE
  { IF parameter_count < function!entry_fewest DO error("Too Few Parameters")
    (function!entry_routine)()
  }

  // The call is deleted. Its value lies to the right of the scan position, as an active call's should.
  left, roll_top, call := opener, call, call!call_outer
  last_value := scan
  IF extra_signs > 0 DO
  { move_words(scan, opener, value_limit - scan)
    left, scan := opener + value_limit - scan, value_limit
  }
}

// Gives a string from its residual pointer on, with the call's parameters in place of its marks.
LET expand(string) BE
{ LET text = string!entry_text
  LET first = text + string!entry_residual
  LET limit = text + string!entry_length
  LET mark = text + string!entry_marked - 1
  LET created = FALSE
  WHILE mark >= first DO
  { LET number = !mark & mark_number_mask
    give_text(mark + 1, limit)
    TEST number = creation_mark
    THEN
    { UNLESS created DO created, creations := TRUE, creations + 1
      give_integer(creations, created_digits)
    }
    ELSE IF number <= parameter_count DO
    { LET bounds = parameter + number
      give_text(bounds!0, bounds!1 - 1)
    }
    limit := mark
    mark := text + ((!mark >> mark_link_shift) & mark_link_mask) - 1
  }
  give_text(first, limit)
}

// ---- Parameters

LET limit_of(number) = parameter!(number + 1) - 1

LET length_of(number) = limit_of(number) - parameter!number

LET give_parameter(number) BE give_text(parameter!number, parameter!(number + 1) - 1)

// The value of a test: parameter `number` if it holds, and otherwise the next.
LET choose(holds, number) BE
{ LET bounds = parameter + (holds -> number, number + 1)
  give_text(bounds!0, bounds!1 - 1)
}

LET function_named(number) = find_entry(parameter!number, limit_of(number), function_names)

LET defined_function(number) = VALOF
{ LET function = function_named(number)
  IF function = 0 DO error("Name Not Defined")
  RESULTIS function
}

LET string_named(number) = VALOF
{ LET string = defined_function(number)
  UNLESS string!entry_routine = 0 DO error("Only Strings Allowed")
  RESULTIS string
}
