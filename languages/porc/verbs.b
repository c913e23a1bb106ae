// The verbs that make files, and copy and delete items.

MANIFEST
{ // The numbers of the messages
  bad_sentence = 2; unknown_word = 24; file_name_missing = 200; not_a_file = 201; not_on_file = 202
  item_name_missing = 203; no_items = 401; items_selected = 404; items_counted = 407; file_exists = 413
  exists_on_file = 415; file_created = 417; items_deleted = 430; items_copied = 805
}

STATIC
{ verb_section = VEC text_upper         // the file that the command names
  verb_names = VEC text_upper           // the items to work on, each followed by a newline
  copy_section = VEC text_upper
}

// Takes a word, or a string in either kind of quotes. The result is the quote; a blank for a word; or 0 at the end.
LET take_token(span, token) = VALOF
{ LET quote = ?
  skip_blanks(span)
  quote := peek(span)
  UNLESS quote = '*'' | quote = '"' RESULTIS take_word(span, token) -> ' ', 0
  take(span)
  UNLESS take_until(span, quote, token) DO refuse(bad_sentence, "A CLOSING QUOTE IS MISSING")
  RESULTIS quote
}

// Takes the next word if it is this one.
LET take_keyword(span, keyword) = VALOF
{ LET rest, word = VEC span_upper, VEC span_upper
  UNLESS take_word(copy_span(rest, span), word) & span_is(word, keyword) RESULTIS FALSE
  copy_span(span, rest)
  RESULTIS TRUE
}

// [DICT] FILE
LET take_verb_file(span, section) BE
{ LET name, wants_dictionary = VEC span_upper, take_keyword(span, "DICT")
  UNLESS take_word(span, name) DO refuse(file_name_missing, "FILE NAME?")
  IF peek_last(name) = ')' DO name!span_limit -:= 1
  UNLESS find_file(master_dictionary, name) DO refuse(not_a_file, "'%P' IS NOT A FILE NAME", name)
  copy_text(section, found_section)
  IF wants_dictionary DO to_dictionary(section)
}

// Takes names up to the options or a TO; a * stands for all the items. A SELECT just before may give them instead.
LET take_item_names() BE
{ LET rest, name = VEC span_upper, VEC span_upper
  clear_text(verb_names)
  { LET quote = take_token(copy_span(rest, command), name)
    IF quote = 0 | quote = ' ' & (peek(name) = '(' | span_is(name, "TO")) BREAK
    copy_span(command, rest)
    TEST quote = ' ' & span_is(name, "**") THEN list_items(verb_section, verb_names)
    ELSE append_format(verb_names, "%P*N", name)
    IF verb_names!text_length = 0 DO refuse(no_items, "NO ITEMS PRESENT")
  } REPEAT
  UNLESS verb_names!text_length | use_select_list() DO refuse(item_name_missing, "ITEM NAME?")
}

LET say_not_on_file(name) BE say("[%N] '%P' NOT ON FILE*N", not_on_file, name)

LET say_total(number, count, deed) BE
{ IF count = 0 DO refuse(no_items, "NO ITEMS PRESENT")
  verb_message := number
  say("%N %S %S.*N", count, (count = 1 -> "ITEM", "ITEMS"), deed)
}

// The sizes that follow the name mean nothing to a folder.
LET verb_create_file() BE
{ LET name, objection = VEC span_upper, ?
  skip_blanks(command)
  take_if(command, '(')
  take_keyword(command, "DICT")
  UNLESS take_word(command, name) DO refuse(file_name_missing, "FILE NAME?")
  IF peek_last(name) = ')' DO name!span_limit -:= 1
  take_turn(master_dictionary)
  IF find_file(master_dictionary, name) | item_exists(master_dictionary, name) DO
    refuse(file_exists, "THE NAME '%P' IS ALREADY IN THE MASTER DICTIONARY", name)
  objection := objection_to_name(master_dictionary, name)
  IF objection DO refuse(not_a_file, "'%P' CANNOT NAME A FILE: %S", name, objection)
  serve_path(make_folder_service, path)
  note_change(master_dictionary)
  verb_message := file_created
  say("[%N] FILE '%P' CREATED.*N", file_created, name)
}

LET verb_list_files() BE
{ LET stream = serve_path(list_service, master_dictionary, TRUE)
  IF stream = 0 RETURN
  { clear_text(verb_names)
    UNLESS append_line(verb_names, stream) BREAK
    UNLESS is_dictionary(verb_names) DO say("%T*N", verb_names)
  } REPEAT
  monitor(close_service, stream)
}

LET verb_delete() BE
{ LET names, name, count = VEC span_upper, VEC span_upper, 0
  take_verb_file(command, verb_section)
  take_item_names()
  whole_span(names, verb_names)
  WHILE take_until(names, '*N', name) TEST delete_item(verb_section, name) THEN count +:= 1 ELSE say_not_on_file(name)
  say_total(items_deleted, count, "DELETED")
}

// COPY FILE ITEMS (OPTIONS), and then, after TO on the same line or at the prompt, (FILE NAMES. The options are
// T, to show the items; O, to overwrite; and D, to delete the originals.
LET verb_copy() BE
{ LET options, targets, names, name = VEC span_upper, VEC span_upper, VEC span_upper, VEC span_upper
  LET count, is_shown = 0, ?
  take_verb_file(command, verb_section)
  take_item_names()
  skip_blanks(command)
  set_span(options, command_text, 0, 0)
  IF peek(command) = '(' DO take_word(command, options)
  is_shown := has_option(options, 'T') -> TRUE, ~take_copy_targets(targets)
  whole_span(names, verb_names)
  WHILE take_until(names, '*N', name) DO
    TEST ~read_item_for_update(verb_section, name, item_read) THEN say_not_on_file(name)
    ELSE TEST is_shown THEN show_item(item_read)
    ELSE IF copy_item(name, targets, options) DO count +:= 1
  IF is_shown RETURN
  IF count = 0 DO refuse(no_items, "NO ITEMS COPIED")
  say_total(items_copied, count, "COPIED")
}

LET has_option(options, letter) = VALOF
{ FOR index = 0 TO span_length(options) - 1 IF capitalch(peek_ahead(options, index)) = letter RESULTIS TRUE
  RESULTIS FALSE
}

// Sets copy_section, and leaves the new names in `targets`. False if there is no target but the terminal.
LET take_copy_targets(targets) = VALOF
{ TEST take_keyword(command, "TO") | take_keyword(command, "TO:")
  THEN copy_span(targets, command)
  ELSE
  { UNLESS take_stacked_line() DO say("TO:") <> expect_keyboard()
    whole_span(targets, typed)
  }
  trim_blanks(targets)
  IF is_empty(targets) RESULTIS FALSE
  copy_text(copy_section, verb_section)
  IF take_if(targets, '(') DO
  { IF peek_last(targets) = ')' DO targets!span_limit -:= 1
    take_verb_file(targets, copy_section)
  }
  RESULTIS TRUE
}

// Copies item_read. An item for which no new name is left keeps its own.
LET copy_item(name, targets, options) = VALOF
{ LET new_name, section, objection = VEC span_upper, VEC span_upper, ?
  UNLESS take_token(targets, new_name) DO copy_span(new_name, name)
  objection := objection_to_name(copy_section, new_name)
  IF objection DO refuse(item_name_missing, "'%P' CANNOT NAME AN ITEM: %S", new_name, objection)
  IF item_exists(copy_section, new_name) & ~has_option(options, 'O') DO
  { say("[%N] '%P' EXISTS ON FILE; THE OPTION (O) OVERWRITES IT*N", exists_on_file, new_name)
    RESULTIS FALSE
  }
  splice(item_read, 0, span_length(name), new_name)
  write_item(copy_section, item_read)
  IF span_equals_text(whole_span(section, verb_section), copy_section) & compare_spans(name, new_name) = 0 RESULTIS TRUE
  IF has_option(options, 'D') DO delete_item(verb_section, name)
  RESULTIS TRUE
}

LET show_item(item) BE
{ LET rest, attribute, number = VEC span_upper, VEC span_upper, 0
  LET has_more = take_until(whole_span(rest, item), attribute_mark, attribute)
  say("    %P*N", attribute)
  WHILE has_more DO
  { has_more := take_until(rest, attribute_mark, attribute)
    number +:= 1
    say("%S%N %P*N", (number < 10 -> "00", number < 100 -> "0", ""), number, attribute)
  }
}
