// The names by which the debugger prints, watches and sets things: a symbol; LOC and a label; TABLE;
// TABLE(n) or the title with a subscript; a constant with the number of a word; a part of the packing state.

STATIC
{ asked_stem = VEC question_name_words
  asked_subscript
}

LET answer_value(name) BE
{ LET entry = find_entry(in_capitals(name))
  LET cell = ?
  write_to_report()
  IF entry ~= 0 & (is_label(entry) | entry!entry_code ~= code_undefined) DO { report_symbol(entry); RETURN }
  cell := subscripted_cell(name)
  IF cell DO { report_element(asked_stem, asked_subscript, cell); RETURN }
  IF is_table_name(name) DO { report_table(); RETURN }
  FOR state = 0 TO state_count - 1 IF same_name(name, state_names!state) DO report_state(state)
  entry := entry_after_loc(name)
  IF is_label(entry) DO report_label(entry, "LOC ")
}

// A constant gets the value in its highest word, as with DEF.
LET answer_assign(name) BE
{ LET entry = find_entry(in_capitals(name))
  LET cell = entry ~= 0 & entry!entry_code = code_constant -> end_of(entry!entry_value) - 1, subscripted_cell(name)
  LET value = VEC question_name_words
  LET length = 0
  FOR count = 1 TO longest_question_name DO
  { LET character = question_character()
    IF character = endstreamch BREAK
    length +:= 1
    value%length := character
  }
  value%0 := length
  TEST cell = 0
  THEN report_error("only a constant, one of its words, or an entry of the table such as TABLE(1) can be set")
  ELSE TEST is_number(value, 1)
  THEN !cell := result2
  ELSE report_error("the value must be a decimal integer of 36 bits")
}

LET in_capitals(name) = VALOF
{ FOR index = 1 TO name%0 DO name%index := capitalch(name%index)
  RESULTIS name
}

LET is_table_name(name) = same_name(name, "TABLE") | compstring(name, title) = 0

LET entry_after_loc(name) = VALOF
{ LET prefix = "LOC "
  IF name%0 <= prefix%0 RESULTIS 0
  FOR index = 1 TO prefix%0 UNLESS name%index = prefix%index RESULTIS 0
  RESULTIS find_entry(part_of_string(asked_stem, name, prefix%0 + 1, name%0))
}

// The cell that NAME(n) or NAME[n] stands for, or 0.
LET subscripted_cell(name) = VALOF
{ LET opening, last = name%0, name%(name%0)
  LET entry = ?
  UNLESS last = ')' | last = ']' RESULTIS 0
  UNTIL opening = 0 | name%opening = '(' | name%opening = '[' DO opening -:= 1
  UNLESS opening > 1 & has_sum(name, opening + 1, name%0 - 1) RESULTIS 0
  entry := find_entry(part_of_string(asked_stem, name, 1, opening - 1))
  IF entry ~= 0 & entry!entry_code = code_constant & ~same_name(asked_stem, "TABLE") RESULTIS
    1 <= asked_subscript <= length_of(entry!entry_value) -> items_of(entry!entry_value) + asked_subscript - 1, 0
  RESULTIS is_table_name(asked_stem) & 1 <= asked_subscript <= table_length -> table + asked_subscript, 0
}

// Whether a part of a string is a sum of decimal integers, constants and labels. It is left in asked_subscript.
LET has_sum(string, first, last) = VALOF
{ LET term, sign = VEC question_name_words, 1
  asked_subscript, term%0 := 0, 0
  FOR index = first TO last + 1 DO
  { LET character = index > last -> '+', string%index
    TEST character = '+' | character = '-'
    THEN { WHILE term%0 > 0 & term%(term%0) = ' ' DO term%0 := term%0 - 1
           UNLESS has_value(term) RESULTIS FALSE
           asked_subscript, sign, term%0 := asked_subscript + sign * result2, character = '+' -> 1, -1, 0
         }
    ELSE UNLESS character = ' ' & term%0 = 0 DO { term%0 := term%0 + 1; term%(term%0) := character }
  }
  RESULTIS TRUE
}

// A constant stands for its highest word. The value is left in result2.
LET has_value(term) = VALOF
{ LET entry = find_entry(term)
  IF is_number(term, 1) RESULTIS TRUE
  IF entry ~= 0 & entry!entry_code = code_constant & length_of(entry!entry_value) > 0 DO
  { result2 := !(end_of(entry!entry_value) - 1)
    RESULTIS TRUE
  }
  IF entry = 0 DO entry := entry_after_loc(term)
  UNLESS is_label(entry) RESULTIS FALSE
  result2 := entry!entry_address
  RESULTIS result2 ~= unassigned
}

LET part_of_string(part, string, first, last) = VALOF
{ part%0 := last - first + 1
  FOR index = first TO last DO part%(index - first + 1) := string%index
  RESULTIS part
}

// Whether the rest of a string, from `first` on, is a decimal integer that fits a word. It is left in result2.
LET is_number(string, first) = VALOF
{ LET is_negative = first <= string%0 & string%first = '-'
  LET negated = 0
  IF is_negative DO first +:= 1
  IF first > string%0 RESULTIS FALSE
  FOR index = first TO string%0 DO
  { LET digit = string%index - '0'
    UNLESS 0 <= digit <= 9 & negated >= (sign_bit + digit) / 10 RESULTIS FALSE
    negated := 10 * negated - digit
  }
  result2 := is_negative -> negated, -negated
  RESULTIS is_negative | negated ~= sign_bit
}
