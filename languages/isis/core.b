// Core, the store for compiled commands. EXEC and XEQ nest, so it is a stack.
//
// An expression is a tree of nodes, each of which has the routine that gives its value. An INT, a BOOL (0 or 1) or a
// KEY is given as a word, and any other value as its address.

MANIFEST
{ most_core_words = 500_000
  most_parser_stack = 30_000    // words, for the deepest nesting that is allowed

  node_routine = 0
  node_type
  node_first; node_second; node_third
  node_variable                 // the symbol of which this is the place of a part; 0 if it may not be assigned to
  node_result                   // room for a real
  node_size = node_result + real_size

  // Something to be done when a part of core is released.
  duty_next = 0
  duty_routine
  duty_argument
  duty_size

  // An item of a list.
  item_next = 0
  item_value
  item_size
}

STATIC
{ core; core_top; core_limit
  duties = 0                    // the newest first
}

LET set_up_core() BE
{ LET words = min(most_core_words, maxvec() / 4)
  core := getvec(words)
  core_top, core_limit := core, core + words
  keep_room_for_stack()
}

// Compiling needs a bounded stack, but evaluating a long expression needs more words than its nodes take in core.
LET keep_room_for_stack() BE
{ LET for_evaluation = 2 * (core_top - core)
  IF heap_gap() < for_evaluation DO abort_command("CORE TOO SMALL")
  stack_margin := min(most_parser_stack, storagewords / 16) + for_evaluation
}

// A vector of zeros.
LET new_in_core(size) = VALOF
{ LET vector = core_top
  IF size > core_limit - vector DO abort_command("CORE TOO SMALL")
  core_top := vector + size
  FOR word = vector TO core_top - 1 DO !word := 0
  RESULTIS vector
}

LET on_release(routine, argument) BE
{ LET duty = new_in_core(duty_size)
  duty!duty_next, duty!duty_routine, duty!duty_argument := duties, routine, argument
  duties := duty
}

// Gives back all that was taken since `core_top` had this value.
LET release_core(top) BE
{ WHILE duties >= top DO
  { LET duty, routine = duties, duties!duty_routine
    duties := duty!duty_next
    routine(duty!duty_argument)
  }
  core_top := top
}

LET new_string() = VALOF
{ LET string = new_in_core(string_size)
  on_release(release_text, string)
  RESULTIS string
}

LET new_name(name) = VALOF
{ LET copy = new_in_core(name_words(name))
  copystring(name, copy)
  RESULTIS copy
}

// Adds an item to a list, given the link at its end. The result is the link that is now at its end.
LET new_item(link, value) = VALOF
{ LET item = new_in_core(item_size)
  !link, item!item_value := item, value
  RESULTIS item + item_next
}

LET new_node(routine, type, first, second) = VALOF
{ LET node = new_in_core(node_size)
  node!node_routine, node!node_type, node!node_first, node!node_second := routine, type, first, second
  RESULTIS node
}

LET new_constant(type, value) = new_node(constant_value, type, value, 0)

LET constant_value(node) = node!node_first

LET value_of(node) = (node!node_routine)(node)

// For an operand that may have been left out.
LET value_or(node, default) = node -> value_of(node), default
