// The file primitives, and the history string in which writes wait for wrap-up.

MANIFEST
{ work_file_count = 5
  dictionary_section = 0; data_section

  // An update is the text of an item, with these fields after it.
  update_section = text_size
  update_next = update_section + text_size
  update_size
}

STATIC
{ work_files = VEC 2 * work_file_count * text_size      // sections; an empty one is not open
  sequence = VEC text_upper                             // the names that F-NS goes through
  sequence_left = VEC span_upper
  sequence_section = VEC text_upper
  item_read = VEC text_upper
  history = 0; last_update = 0
}

LET work_file(number, section) = work_files + (2 * number + section) * text_size

// Without an index, a work file stands for its data section.
LET work_file_level(place) = place!place_index_count -> place!place_indices, data_section

LET work_file_at(place) = work_file(place!place_number, work_file_level(place))

LET expect_work_file(place) = VALOF
{ skip_rest_of_name()
  expect_place_of_kind(place, file_place, "a work file such as @WF1,1")
  RESULTIS work_file_at(place)
}

LET is_open(section) = section!text_length > 0

// ---- Opening

LET do_open() BE open_file(TRUE, FALSE)
LET do_open_linked() BE open_file(TRUE, TRUE)
LET do_open_master() BE open_file(FALSE, FALSE)
LET do_open_from() BE open_file(FALSE, TRUE)

LET open_file(both_levels, is_linked) BE
{ LET target, source, name = VEC place_upper, VEC place_upper, VEC span_upper
  LET upper, lower = ?, expect_work_file(target)
  LET home = is_linked -> expect_work_file(source), master_dictionary
  LET wants_dictionary, is_found = ?, ?
  skip_blanks(statement)
  IF is_empty(statement) DO reject("the file's name is missing")
  wants_dictionary := take_file_name(statement, name)
  begin_search()
  is_found := is_open(home) -> find_file(home, name), FALSE
  TEST is_found THEN set_outcome(TRUE) ELSE fail_primitive("there is no file %P to open", name)
  TEST is_found
  THEN IF wants_dictionary | ~both_levels & ~span_is(name, "DL/ID") & has_dictionary(found_section) DO
    to_dictionary(found_section)
  ELSE clear_text(found_section)
  IF both_levels DO
  { upper, lower := work_file(target!place_number, dictionary_section), work_file(target!place_number, data_section)
    copy_text(upper, (is_found & wants_dictionary -> home, found_section))
    UNLESS wants_dictionary DO to_dictionary(upper)
  }
  copy_text(lower, found_section)
}

// F-M. If neither file has an index, both levels move.
LET do_move_file() BE
{ LET target, source = VEC place_upper, VEC place_upper
  LET section = expect_work_file(target)
  copy_text(section, expect_work_file(source))
  IF target!place_index_count + source!place_index_count = 0 DO
    copy_text(work_file(target!place_number, dictionary_section), work_file(source!place_number, dictionary_section))
  set_outcome(is_open(section))
}

// ---- Reading

LET do_check_item() BE
{ LET file, name = VEC place_upper, VEC span_upper
  LET section = expect_work_file(file)
  expect_operand(name, "the item's name")
  set_outcome(FALSE)
  UNLESS is_open(section) RETURN
  // A procedure may go on to create an item that it found missing, so that counts as having read it.
  IF item_exists(section, name) | was_opened(open_item_for_update(section, name)) |
     make_path(section, name) & is_folder(path) DO set_outcome(TRUE)
}

LET do_read() BE
{ LET file, target, name = VEC place_upper, VEC place_upper, VEC span_upper
  LET section = expect_work_file(file)
  expect_address(statement, target)
  expect_operand(name, "the item's name")
  TEST is_open(section) &
       (target!place_kind = string_place | target!place_area = primary_output | target!place_area = secondary_output)
  THEN TEST read_into(target, section, name) THEN set_outcome(TRUE) ELSE fail_primitive("READ finds no item %P", name)
  ELSE fail_primitive("READ needs an open file, and a work string or an output buffer to read into")
}

LET read_into(target, section, name) = VALOF
{ LET item = VEC span_upper
  UNLESS read_item_for_update(section, name, item_read) RESULTIS FALSE
  store(target, whole_span(item, item_read), attribute_level, all_units, attribute_mark)
  RESULTIS TRUE
}

// F-IS
LET do_initialize_sequence() BE
{ LET file = VEC place_upper
  LET section = expect_work_file(file)
  clear_text(sequence)
  IF is_open(section) DO list_items(section, sequence)
  begin_sequence(section, is_open(section))
}

// F-XS
LET do_external_sequence() BE
{ clear_text(sequence)
  IF has_select_list DO append_text(sequence, select_list)
  begin_sequence(select_section, has_select_list)
  has_select_list := FALSE
}

LET begin_sequence(section, exists) BE
{ copy_text(sequence_section, section)
  whole_span(sequence_left, sequence)
  TEST exists THEN set_outcome(TRUE) ELSE fail_primitive("there is no open file or selected list to go through")
}

// F-NS moves the next name. At the start of a work string there is room for the rest of the item too.
LET do_next_in_sequence() BE
{ LET target, name = VEC place_upper, VEC span_upper
  LET wants_item = ?
  skip_rest_of_name()
  expect_address(statement, target)
  set_outcome(~is_empty(sequence_left))
  IF is_empty(sequence_left) RETURN
  take_until(sequence_left, '*N', name)
  wants_item := target!place_kind = string_place & target!place_index_count = 1 & target!place_indices = 0
  TEST wants_item
  THEN UNLESS read_into(target, sequence_section, name) DO
    store(target, name, attribute_level, all_units, attribute_mark)
  ELSE store(target, name, element_level, 1, (target!place_kind = string_place -> attribute_mark, ' '))
}

// ---- Writing

LET do_write() BE
{ LET file, source, item, name = VEC place_upper, VEC place_upper, VEC span_upper, VEC span_upper
  LET section, objection, update = expect_work_file(file), ?, ?
  IF work_file_level(file) = dictionary_section DO
    reject("WRI cannot write at level 0; to write in a dictionary, open it with DICT and use level 1")
  UNLESS is_open(section) DO reject("work file %N is not open", file!place_number)
  expect_address(statement, source)
  locate_from_start(source, item)
  set_span(name, item!span_text, item!span_first,
           min(item!span_limit, unit_end(item!span_text, item!span_first, attribute_level)))
  objection := objection_to_name(section, name)
  IF objection DO reject("attribute 0, '%P', cannot name an item: %S", name, objection)
  update := allocate(update_size)
  append_span(update, item)
  append_text(update + update_section, section)
  TEST history THEN last_update!update_next := update ELSE history := update
  last_update := update
  set_outcome(TRUE)
}

LET do_wrap() BE
{ save_active_file()
  wrap_up()
}

// WRAP and P use work file 0 for the file of the running procedure.
LET save_active_file() BE
{ FOR section = dictionary_section TO data_section DO copy_text(work_file(0, section), procedure + item_section)
  to_dictionary(work_file(0, dictionary_section))
}

// After this the run reads what it has written, but the account has not changed.
LET process_history() BE WHILE history DO
{ write_item(history + update_section, history)
  drop_update()
}

LET drop_update() BE
{ LET update = history
  history := update!update_next
  release_text(update)
  release_text(update + update_section)
  freevec(update)
}

// Every change so far reaches the account, all together.
LET wrap_up() BE
{ process_history()
  monitor(commit_service)
  end_transaction()
}

LET discard_updates() BE
{ WHILE history DO drop_update()
  monitor(discard_service)
  end_transaction()
}

// The next transaction is to see what other runs have done, to procedures and definitions too.
LET end_transaction() BE
{ LET item = loaded_items
  changes_waiting := 0
  UNTIL item = 0 DO item!item_is_stale, item := TRUE, item!item_next
}
