// Items that steer the processor: procedures, links to them, and the definitions of files and attributes.
// They are kept as they are written, since ] and \ have meanings of their own in a procedure.

MANIFEST
{ // An item is its text, a line to an attribute, with these fields after it.
  item_section = text_size
  item_name = item_section + text_size
  item_file = item_name + text_size     // its name in messages
  item_form = item_file + text_size
  item_is_verb                          // TCL may run it
  item_is_proc                          // it is headed PQ
  item_document
  item_lines                            // a record for each line that counts: not the first, a * line or a page break
  item_line_count
  item_is_stale                         // it has been written since it was loaded
  item_next
  item_size

  line_start = 0
  line_label_end                        // the same as line_start if it has no label
  line_end
  line_number                           // in the item, from 1
  line_chain                            // the first line whose label's hash is this record's place, or nowhere
  line_next_in_chain
  line_has_warned
  line_size

  other_form = 0; procedure_form; link_form; definition_form; equivalence_form; file_link_form; attribute_form

  most_items_kept = 64
}

STATIC { loaded_items = 0; loaded_item_count = 0 }

// The item of a name in a section, or 0. It lasts until forget_idle_items.
LET load_item(section, name) = VALOF
{ LET item, stream = loaded_items, ?
  LET wanted = VEC span_upper
  whole_span(wanted, section)
  UNTIL item = 0 DO
  { IF ~item!item_is_stale & span_equals_text(name, item + item_name) & span_equals_text(wanted, item + item_section)
      RESULTIS item
    item := item!item_next
  }
  stream := open_item(section, name)
  IF stream = 0 DO stream := open_small_named_item(section, name)
  IF stream = 0 RESULTIS 0
  item := read_steering_item(stream)
  append_text(item + item_section, section)
  append_span(item + item_name, name)
  append_text(item + item_file, section_name(path))
  RESULTIS item
}

LET read_steering_item(stream) = VALOF
{ LET item = allocate(item_size)
  LET first, form = VEC span_upper, VEC span_upper
  LET line_count = 0
  item!item_next, loaded_items := loaded_items, item
  loaded_item_count +:= 1
  WHILE append_line(item, stream) DO
  { append_character(item, '*N')
    line_count +:= 1
  }
  take_word(item_attribute(item, 1 + empty_lines_at_start(item), first), form)
  item!item_form := look_up((TABLE "PQC", procedure_form, "FQC", procedure_form, "PQ", procedure_form,
                                   "PQCL", link_form, "FQCL", link_form, "D", definition_form, "Q", equivalence_form,
                                   "FL", file_link_form, "A", attribute_form, "S", attribute_form, 0), form)
  IF item!item_form ~= procedure_form & empty_lines_at_start(item) > 0 DO item!item_form := other_form
  item!item_is_verb := capitalch(peek(form)) = 'P' & item!item_form ~= other_form
  item!item_is_proc := span_is(form, "PQ")
  IF item!item_form = procedure_form DO
  { item!item_document := monitor(document_service, stream)
    find_lines(item, line_count)
    chain_labels(item)
  }
  monitor(close_service, stream)
  RESULTIS item
}

// They may come before a procedure's first line. In any other item they are empty attributes.
LET empty_lines_at_start(item) = VALOF
{ LET rest, line, count = VEC span_upper, VEC span_upper, 0
  whole_span(rest, item)
  WHILE take_until(rest, '*N', line) DO
  { trim_page_break(line)
    skip_blanks(line)
    UNLESS is_empty(line) BREAK
    count +:= 1
  }
  RESULTIS count
}

// Attribute `number`, from 1, without the blanks around it.
LET item_attribute(item, number, span) = VALOF
{ LET rest = VEC span_upper
  whole_span(rest, item)
  FOR passed = 1 TO number DO take_until(rest, '*N', span)
  trim_page_break(span)
  trim_blanks(span)
  RESULTIS span
}

// An item can be known by several names, so a change to a section puts all of its items in doubt.
LET section_has_changed(section) BE
{ LET item, changed = loaded_items, VEC span_upper
  whole_span(changed, section)
  UNTIL item = 0 DO
  { IF span_equals_text(changed, item + item_section) DO item!item_is_stale := TRUE
    item := item!item_next
  }
}

// Frees the items that are stale, or all of them if there are many, but for those that control is in.
LET forget_idle_items() BE
{ LET link, is_crowded = @loaded_items, loaded_item_count > most_items_kept
  UNTIL !link = 0 DO
  { LET item = !link
    TEST (is_crowded | item!item_is_stale) & ~is_in_control(item)
    THEN
    { !link := item!item_next
      loaded_item_count -:= 1
      FOR text = 0 TO item_file BY text_size DO release_text(item + text)
      IF item!item_lines DO freevec(item!item_lines)
      freevec(item)
    }
    ELSE link := item + item_next
  }
}

// ---- Lines and labels

LET find_lines(item, line_count) BE
{ LET rest, line, word = VEC span_upper, VEC span_upper, VEC span_upper
  LET heading = 1 + empty_lines_at_start(item)
  item!item_lines := allocate(line_count * line_size)
  whole_span(rest, item)
  FOR number = 1 TO line_count DO
  { LET record = line_record(item, item!item_line_count)
    take_until(rest, '*N', line)
    IF number <= heading | trim_page_break(line) LOOP
    skip_blanks(line)
    IF peek(line) = '**' LOOP
    record!line_start, record!line_end, record!line_number := line!span_first, line!span_limit, number
    IF is_digit(peek(line)) DO take_digits(line)
    IF line!span_first = record!line_start & capitalch(peek(line)) = 'L' DO take_word(line, word)
    record!line_label_end, record!line_chain := line!span_first, nowhere
    item!item_line_count +:= 1
  }
}

LET line_record(item, line) = item!item_lines + line * line_size

LET line_part(item, line, first, limit, span) = VALOF
{ LET record = line_record(item, line)
  RESULTIS set_span(span, item, record!first, record!limit)
}

LET line_text(item, line, span) = line_part(item, line, line_start, line_end, span)

LET line_label(item, line, span) = line_part(item, line, line_start, line_label_end, span)

LET line_statement(item, line, span) = line_part(item, line, line_label_end, line_end, span)

// The records double as a hash table of the labels, so that GO takes no longer in a long procedure.
LET chain_labels(item) BE FOR line = item!item_line_count - 1 TO 0 BY -1 DO
{ LET label, head = VEC span_upper, ?
  drop_leading_zeros(line_label(item, line, label))
  IF is_empty(label) LOOP
  head := chain_of(item, label)
  line_record(item, line)!line_next_in_chain := !head
  !head := line
}

LET chain_of(item, label) = VALOF
{ LET bytes, hash = label!span_text!text_bytes, 0
  FOR at = label!span_first TO label!span_limit - 1 DO hash := (hash * 31 + bytes%at) REM item!item_line_count
  RESULTIS line_record(item, hash) + line_chain
}

// The first line with this label, or nowhere.
LET labelled_line(item, label) = VALOF
{ LET wanted, found, line = VEC span_upper, VEC span_upper, nowhere
  drop_leading_zeros(copy_span(wanted, label))
  IF item!item_line_count > 0 DO line := !chain_of(item, wanted)
  UNTIL line = nowhere DO
  { drop_leading_zeros(line_label(item, line, found))
    IF compare_spans(found, wanted) = 0 BREAK
    line := line_record(item, line)!line_next_in_chain
  }
  RESULTIS line
}

LET drop_leading_zeros(label) BE WHILE peek(label) = '0' DO take(label)
