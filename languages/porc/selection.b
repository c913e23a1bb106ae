// Choosing and sorting the items of a sentence, and the verbs COUNT, SELECT and SSELECT.

STATIC
{ select_list = VEC text_upper          // names, each followed by a newline
  select_section = VEC text_upper
  has_select_list = FALSE
  select_list_feeds = FALSE             // this command comes straight after the SELECT
  rows = VEC text_upper                 // for each chosen item: its keys, its name, and an attribute mark after each
}

LET use_select_list() = VALOF
{ UNLESS select_list_feeds & has_select_list RESULTIS FALSE
  copy_text(verb_names, select_list)
  has_select_list := FALSE
  RESULTIS TRUE
}

LET verb_count() BE say_total(items_counted, choose_items(FALSE), "COUNTED")

LET verb_select() BE select(FALSE)
LET verb_sorted_select() BE select(TRUE)

LET select(is_sorted) BE
{ LET count = ?
  UNLESS select_list_feeds DO has_select_list := FALSE
  count := choose_items(is_sorted)
  copy_text(select_list, verb_names)
  copy_text(select_section, verb_section)
  has_select_list := count > 0
  say_total(items_selected, count, "SELECTED")
}

// Reads the sentence, leaves the names of its items in verb_names, and counts them.
LET choose_items(is_sorted) = VALOF
{ LET names, name, key = VEC span_upper, VEC span_upper, VEC span_upper
  LET count = 0
  read_sentence()
  clear_text(rows)
  whole_span(names, verb_names)
  WHILE take_until(names, '*N', name) DO
  { // With no clause to look inside them, the items of a whole file need not be read.
    UNLESS clause_count = 0 & wants_whole_file DO
    { UNLESS read_item(verb_section, name, item_read) DO { say_not_on_file(name); LOOP }
      UNLESS is_chosen(item_read) LOOP
    }
    FOR number = 0 TO clause_count - 1 IF is_key(clause_numbered(number)) DO
    { append_span(rows, attribute_at(item_read, clause_numbered(number)!clause_attribute, key))
      append_character(rows, attribute_mark)
      is_sorted := TRUE
    }
    append_span(rows, name)
    append_character(rows, attribute_mark)
    count +:= 1
  }
  list_rows(count, is_sorted)
  release_text(rows)
  RESULTIS count
}

// ---- WITH

// AND binds more tightly than OR, which is also what two clauses with nothing between them mean.
LET is_chosen(item) = VALOF
{ LET holds, is_first = TRUE, TRUE
  FOR number = 0 TO clause_count - 1 DO
  { LET clause = clause_numbered(number)
    UNLESS clause!clause_kind = with_clause LOOP
    UNLESS is_first | clause!clause_is_joined DO
    { IF holds RESULTIS TRUE
      holds := TRUE
    }
    is_first := FALSE
    IF holds DO holds := clause!clause_is_negated -> ~any_value_passes(clause, item), any_value_passes(clause, item)
  }
  RESULTIS holds
}

LET any_value_passes(clause, item) = VALOF
{ LET attribute, value = VEC span_upper, VEC span_upper
  attribute_at(item, clause!clause_attribute, attribute)
  { take_subvalue(attribute, value)
    IF value_passes(clause, value) RESULTIS TRUE
  } REPEATUNTIL is_empty(attribute)
  RESULTIS FALSE
}

LET take_subvalue(attribute, value) BE
{ copy_span(value, attribute)
  value!span_limit := min(unit_end(value!span_text, value!span_first, subvalue_level), attribute!span_limit)
  attribute!span_first := min(value!span_limit + 1, attribute!span_limit)
}

// It must stand in the relation to one of the clause's values; for #, to all of them.
LET value_passes(clause, value) = VALOF
{ LET relation, rest, wanted = clause!clause_relation, VEC span_upper, VEC span_upper
  IF relation = 0 RESULTIS ~is_empty(value)
  copy_span(rest, clause + clause_values)
  WHILE take_token(rest, wanted) DO
    TEST relation = '=' | relation = '#'
    THEN IF is_like(clause, value, wanted) RESULTIS relation = '='
    ELSE IF satisfies(relation, compare_values(clause, value, wanted)) RESULTIS TRUE
  RESULTIS relation = '#'
}

// A [ at the start of the wanted value, or a ] at its end, stands for any characters.
LET is_like(clause, value, wanted) = VALOF
{ LET is_open_before, is_open_after = take_if(wanted, '['), peek_last(wanted) = ']'
  LET part, spare = VEC span_upper, ?
  UNLESS is_open_before | is_open_after RESULTIS compare_values(clause, value, wanted) = 0
  IF is_open_after DO wanted!span_limit -:= 1
  spare := span_length(value) - span_length(wanted)
  IF spare >= 0 FOR skipped = (is_open_after -> 0, spare) TO (is_open_before -> spare, 0) DO
  { LET first = value!span_first + skipped
    IF compare_spans(set_span(part, value!span_text, first, first + span_length(wanted)), wanted) = 0 RESULTIS TRUE
  }
  RESULTIS FALSE
}

// Two numbers are compared as numbers, unless the dictionary says that the attribute is left-justified.
LET compare_values(clause, left, right) = VALOF
{ LET left_number, right_number = VEC decimal_upper, VEC decimal_upper
  IF clause!clause_justification ~= 'L' & is_decimal(left, left_number) & is_decimal(right, right_number)
    RESULTIS compare_decimals(left_number, right_number)
  RESULTIS compare_spans(left, right)
}

// ---- BY

LET is_key(clause) = clause!clause_kind = ascending_clause | clause!clause_kind = descending_clause

// Takes the row at the front of a span, and leaves its item's name in `name`.
LET take_row(span, name) BE
{ FOR number = 0 TO clause_count - 1 IF is_key(clause_numbered(number)) DO take_until(span, attribute_mark, name)
  take_until(span, attribute_mark, name)
}

MANIFEST { row_start = 0; row_next; row_size }

LET list_rows(count, is_sorted) BE
{ LET nodes, rest, name = allocate(count * row_size), VEC span_upper, VEC span_upper
  LET row = count = 0 -> 0, nodes
  whole_span(rest, rows)
  FOR number = 1 TO count DO
  { LET node = nodes + (number - 1) * row_size
    node!row_start, node!row_next := rest!span_first, (number = count -> 0, node + row_size)
    take_row(rest, name)
  }
  IF is_sorted DO row := sort_list(row, row_next, compare_rows)
  clear_text(verb_names)
  UNTIL row = 0 DO
  { take_row(set_span(rest, rows, row!row_start, rows!text_length), name)
    append_format(verb_names, "%P*N", name)
    row := row!row_next
  }
  freevec(nodes)
}

// Rows with equal keys go by their names.
LET compare_rows(left_row, right_row) = VALOF
{ LET left, right, left_key, right_key = VEC span_upper, VEC span_upper, VEC span_upper, VEC span_upper
  set_span(left, rows, left_row!row_start, rows!text_length)
  set_span(right, rows, right_row!row_start, rows!text_length)
  FOR number = 0 TO clause_count DO
  { LET clause, order = clause_numbered(number), ?
    UNLESS number = clause_count | is_key(clause) LOOP
    take_until(left, attribute_mark, left_key)
    take_until(right, attribute_mark, right_key)
    IF number = clause_count BREAK
    order := compare_values(clause, left_key, right_key)
    IF order RESULTIS clause!clause_kind = descending_clause -> -order, order
  }
  RESULTIS compare_spans(left_key, right_key)
}
