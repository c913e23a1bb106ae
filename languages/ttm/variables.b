// The debugger's view of the data: strings, classes and the program string.

MANIFEST
{ longest_excerpt = 500     // of a string in a list; `print` gives the whole
  shown_each_side = 120     // of the scan position
  batch_words = 64
}

// Reports characters a batch at a time, which takes far fewer instructions than one by one.
LET report_text(first, limit) BE WHILE first < limit DO
{ LET characters = VEC batch_words - 1
  LET count = min(limit - first, batch_words * bytesperword)
  FOR index = 0 TO count - 1 DO characters%index := first!index & character_mask
  report_bytes(characters, 0, count)
  first +:= count
}

LET report_excerpt(first, limit) BE
{ report_text(first, min(limit, first + longest_excerpt))
  IF limit > first + longest_excerpt DO report_string("...")
}

// ---- Strings. A segment mark is shown as {1}, and a creation mark as {#}.

LET spell_mark(mark, spelling) = VALOF
{ LET number = mark & mark_number_mask
  copystring("{", spelling)
  TEST number = creation_mark THEN add_character(spelling, '#') ELSE add_number(spelling, number)
  add_character(spelling, '}')
  RESULTIS spelling
}

LET report_marked_text(first, limit) BE
{ LET spelling = VEC 1
  LET mark = next_delimiter(first, limit)
  report_text(first, mark)
  IF mark = limit RETURN
  report_string(spell_mark(!mark, spelling))
  first := mark + 1
} REPEAT

LET report_string_cells(string) BE
  TEST string!entry_length = 0
  THEN report_cells(string + entry_length, 1)
  ELSE report_cells(string!entry_text, string!entry_length)

LET answer_value(name) BE
{ LET text = VEC character_mask
  LET string = find_entry(text, text_of_string(name, text), function_names)
  IF string = 0 DO { answer_other_value(name); RETURN }
  report_variable(name)
  TEST string!entry_routine = 0
  THEN
  { report_value("")
    report_marked_text(string!entry_text, end_of(string))
    report_string_cells(string)
    IF is_printing DO report_residual(string)
  }
  ELSE report_value("(built-in function)")
  report_end()
}

// As DS would.
LET answer_assign(name) BE
{ LET text = VEC character_mask
  LET value = left
  IF find_entry(text, text_of_string(name, text), function_names) = 0 & assigns_other_value(name) RETURN
  { LET character = question_character()
    IF character = endstreamch BREAK
    gather_character(character)
  } REPEAT
  define_entry(text, text_of_string(name, text), function_names, value, left)
  left := value
}

// Every name is global, so all frames have the same variables.
LET answer_variables(frame) BE
{ report_entries(function_names, describe_string)
  report_entries(class_names, describe_class)
  report_program_string()
}

LET report_entries(kind, describe) BE
{ LET entry, in_order = entries_from_last(kind), 0
  UNTIL entry = 0 DO
  { LET earlier = entry!entry_later
    entry!entry_later := in_order
    in_order, entry := entry, earlier
  }
  UNTIL in_order = 0 DO
  { report_entry(in_order, describe)
    in_order := in_order!entry_later
  }
}

LET report_entry(entry, describe) BE
{ report_variable("")
  report_excerpt(entry + entry_name, entry + entry_name + name_length(entry))
  describe(entry)
  report_end()
}

LET describe_string(string) BE
{ LET text, residual = string!entry_text, string!entry_residual
  LET shown = min(string!entry_length, longest_excerpt)
  LET spelling = VEC 1
  LET column = 0
  report_value("")
  report_marked_text(text, text + shown)
  IF shown < string!entry_length DO report_string("...")
  report_string_cells(string)
  FOR index = 0 TO shown DO
  { IF index = residual & residual > 0 DO report_mark(column, column, "residual pointer")
    IF index = shown BREAK
    TEST text!index >= 0 THEN column +:= 1 ELSE
    { LET width = spell_mark(text!index, spelling)%0
      LET number = text!index & mark_number_mask
      report_mark(column, column + width, number = creation_mark -> "creation mark", "segment mark ")
      UNLESS number = creation_mark DO report_number(number)
      column +:= width
    }
  }
  report_residual(string)
}

LET report_residual(string) BE IF string!entry_residual > 0 DO
{ report_note("residual pointer at ")
  report_number(string!entry_residual)
}

// A class that has most characters is shown by those that it lacks.
LET describe_class(class) BE
{ LET members, count, listed = class!entry_text, 0, ?
  FOR character = 0 TO character_mask DO count +:= members%character
  listed := 2 * count > character_mask -> 0, 1
  report_value("")
  FOR character = 0 TO character_mask DO IF members%character = listed DO report_character(character)
  report_note(listed = 1 -> "class", "class of all other characters")
  report_internal()
}

LET report_program_string() BE
{ LET first = max(program_start, left - shown_each_side)
  LET position = left - first
  report_variable("program string")
  report_internal()
  report_transient()
  report_value("")
  report_text(first, left)
  report_text(scan, min(program_end, scan + shown_each_side))
  UNLESS call = 0 DO report_mark(max(call!call_opener - first, 0), position, "call")
  report_mark(position, position, "scan position")
  report_end()
}
