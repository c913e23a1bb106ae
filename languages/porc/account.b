// How files and items are stored. A section of a file is a folder, known by the monitor's path to it;
// an item is a text there, with an attribute to a line.

MANIFEST
{ open_input_service = 3; open_output_service; close_service
  remove_service = 10; list_service; make_folder_service; commit_service; attached_service
  document_service = 18; tell_service
  discard_service = 23
  peek_service = 25; reserve_service

  path_separator = '*N'         // the one character that a name cannot hold
  longest_name = 80             // what any host can hold, if every character of it has to be escaped
  escape = '^'
}

STATIC
{ master_dictionary = VEC text_upper
  account_name = VEC text_upper
  program_name = VEC text_upper
  program_file = VEC text_upper
  path = VEC text_upper
  other_path = VEC text_upper
  shown_path = VEC text_upper
  stored_line = VEC text_upper
  changes_waiting = 0           // made in the run's own view of the files, and not yet in the account
}

// The front end gives the names in the unit `logon`, a line each.
LET set_up_account() BE
{ LET stream = open_unit(open_input_service, "logon")
  append_string(master_dictionary, "account")
  append_line(account_name, stream)
  append_line(program_name, stream)
  append_line(program_file, stream)
  monitor(close_service, stream)
}

LET open_unit(service, unit) = monitor(service, unit, 1, unit%0, FALSE)

LET serve_path(service, text, option) = monitor(service, text!text_bytes, 0, text!text_length, option)

// Closes a stream that was opened only to see whether it could be.
LET was_opened(stream) = VALOF
{ IF stream DO monitor(close_service, stream)
  RESULTIS stream ~= 0
}

// ---- Sections

LET dictionary_ending() = ".DICT"

LET procedure_ending() = ".porc"

LET is_attached(unit) = serve_path(attached_service, unit) ~= 0

LET is_folder(section) = was_opened(serve_path(list_service, section, TRUE))

LET is_account(section) = VALOF
{ LET whole, unit = VEC span_upper, VEC span_upper
  RESULTIS ~take_until(whole_span(whole, section), path_separator, unit)
}

LET ends_with(text, ending) = VALOF
{ LET before = text!text_length - ending%0 - 1
  FOR index = 1 TO ending%0 UNLESS character_at(text, before + index) = ending%index RESULTIS FALSE
  RESULTIS TRUE
}

LET is_dictionary(section) = ends_with(section, dictionary_ending())

// A master dictionary is both sections of its file.
LET to_dictionary(section) BE
  UNLESS is_account(section) | is_dictionary(section) DO append_string(section, dictionary_ending())

LET to_data_section(section) BE IF is_dictionary(section) DO section!text_length -:= dictionary_ending()%0

LET has_dictionary(section) = VALOF
{ copy_text(other_path, section)
  to_dictionary(other_path)
  RESULTIS is_folder(other_path)
}

// A path as the user knows it. The text lasts until the next call.
LET section_name(section) = VALOF
{ LET rest, unit = VEC span_upper, VEC span_upper
  clear_text(shown_path)
  take_until(whole_span(rest, section), path_separator, unit)
  TEST span_equals_text(unit, master_dictionary)
  THEN IF is_empty(rest) DO append_string(shown_path, "M/DICT")
  ELSE whole_span(rest, section)
  UNTIL is_empty(rest) DO
  { LET character = take(rest)
    append_character(shown_path, (character = path_separator -> '/', character))
  }
  RESULTIS shown_path
}

// ---- Finding items

// Sets `path` to that of a name in a section. False if nothing can have the name.
LET make_path(section, name) = VALOF
{ LET rest, part = VEC span_upper, VEC span_upper
  UNLESS 1 <= span_length(name) <= longest_name RESULTIS FALSE
  IF take_until(copy_span(rest, name), path_separator, part) RESULTIS FALSE
  copy_text(path, section)
  append_character(path, path_separator)
  append_visible(path, name)
  RESULTIS TRUE
}

// A stream that reads an item, or 0. `path` is left at the text that holds it, which may end in .porc;
// if there is none, at the text that would.
LET open_item(section, name) = open_item_by(peek_service, section, name)

// As open_item, for an item that the run may go on to write. The run first waits for its turn in the account,
// and the monitor remembers which version of the item it saw.
LET open_item_for_update(section, name) = VALOF
{ take_turn(section)
  RESULTIS open_item_by(open_input_service, section, name)
}

// The turn lasts until wrap-up, or until the run has to wait for input.
LET take_turn(section) BE serve_path(reserve_service, section)

// Aborts if the item at `path` has changed since the run read it.
LET expect_unchanged() BE UNLESS serve_path(reserve_service, path) DO
  reject("something else has changed %T since it was read; nothing has been written since the last WRAP",
         section_name(path))

LET open_item_by(service, section, name) = VALOF
{ LET stream = ?
  UNLESS make_path(section, name) RESULTIS 0
  stream := serve_path(service, path)
  IF stream RESULTIS stream
  append_string(path, procedure_ending())
  stream := serve_path(service, path)
  IF stream = 0 DO path!text_length -:= procedure_ending()%0
  RESULTIS stream
}

// The command ORDERS finds orders.porc too.
LET open_small_named_item(section, name) = VALOF
{ UNLESS make_path(section, name) RESULTIS 0
  FOR index = section!text_length TO path!text_length - 1 IF 'A' <= path!text_bytes%index <= 'Z' DO
    path!text_bytes%index := path!text_bytes%index - 'A' + 'a'
  append_string(path, procedure_ending())
  RESULTIS serve_path(peek_service, path)
}

LET item_exists(section, name) = was_opened(open_item(section, name))

// Fills a list with the names of a section's items, in order, each followed by a newline.
LET list_items(section, list) BE
{ LET stream, name = serve_path(list_service, section, FALSE), VEC span_upper
  clear_text(list)
  IF stream = 0 RETURN
  { LET first = list!text_length
    UNLESS append_line(list, stream) BREAK
    IF ends_with(list, procedure_ending()) DO
    { set_span(name, list, first, list!text_length - procedure_ending()%0)
      IF make_path(section, name) & ~was_opened(serve_path(peek_service, path)) DO
        list!text_length := name!span_limit
    }
    append_character(list, '*N')
  } REPEAT
  monitor(close_service, stream)
}

// ---- Reading and writing them

// Fills a text with an item, whose name is attribute 0. False if there is none.
LET read_item(section, name, item) = read_opened_item(open_item(section, name), name, item)

LET read_item_for_update(section, name, item) = read_opened_item(open_item_for_update(section, name), name, item)

LET read_opened_item(stream, name, item) = VALOF
{ LET line = VEC span_upper
  IF stream = 0 RESULTIS FALSE
  clear_text(item)
  append_span(item, name)
  { clear_text(stored_line)
    UNLESS append_line(stored_line, stream) BREAK
    IF trim_page_break(whole_span(line, stored_line)) LOOP
    append_character(item, attribute_mark)
    UNTIL is_empty(line) DO append_character(item, take_stored_character(line))
  } REPEAT
  monitor(close_service, stream)
  RESULTIS TRUE
}

// Takes an editor's form feeds off the ends of a line, and says whether they were all that it held.
LET trim_page_break(line) = VALOF
{ LET length = span_length(line)
  WHILE peek(line) = '*P' DO line!span_first +:= 1
  WHILE peek_last(line) = '*P' DO line!span_limit -:= 1
  RESULTIS length > 0 & is_empty(line)
}

// ] and \ are marks. ^] ^\ and ^^ are the second character, ^_ is the substitute blank, and ^#0A is a code.
LET take_stored_character(line) = VALOF
{ LET character, code = take(line), VEC span_upper
  IF character = ']' RESULTIS value_mark
  IF character = '\' RESULTIS subvalue_mark
  UNLESS character = escape RESULTIS character
  IF take_if(line, '_') RESULTIS substitute_blank
  IF peek(line) = ']' | peek(line) = '\' | peek(line) = escape RESULTIS take(line)
  IF peek(line) = '#' & span_length(line) >= 3 DO
  { LET value = hexadecimal_value(set_span(code, line!span_text, line!span_first + 1, line!span_first + 3))
    UNLESS value = nowhere DO
    { line!span_first +:= 3
      RESULTIS value
    }
  }
  RESULTIS escape
}

LET append_stored_character(text, character, following) BE SWITCHON character INTO
{ CASE attribute_mark:   append_character(text, '*N'); ENDCASE
  CASE substitute_blank: append_string(text, "^_"); ENDCASE
  CASE escape:           UNLESS is_letter(following) | is_digit(following) | following = ' ' DO
                           append_character(text, escape)
                         append_character(text, escape)
                         ENDCASE
  CASE ']': CASE '\':    append_character(text, escape)
                         append_character(text, character)
                         ENDCASE
  CASE 0..8: CASE 10..31: CASE 127..159:
                         append_string(text, "^#")
                         append_character(text, "0123456789ABCDEF"%(character / 16 + 1))
                         append_character(text, "0123456789ABCDEF"%(character REM 16 + 1))
                         ENDCASE
  DEFAULT:               append_character(text, visible(character))
}

// Why no item of a section can have this name; or 0.
LET objection_to_name(section, name) =
  ~make_path(section, name) -> "a name has 1 to 80 characters, and no line feed",
  is_folder(path) -> "that is the name of a file", 0

// Writes an item, whose name is attribute 0, in the run's view of the files.
LET write_item(section, item) BE
{ LET rest, name = VEC span_upper, VEC span_upper
  LET has_attributes = take_until(whole_span(rest, item), attribute_mark, name)
  LET stream = ?
  clear_text(stored_line)
  UNTIL is_empty(rest) DO
  { LET character = take(rest)
    append_stored_character(stored_line, character, peek(rest))
  }
  IF has_attributes DO append_character(stored_line, '*N')
  item_exists(section, name)
  expect_unchanged()
  stream := serve_path(open_output_service, path, FALSE)
  IF stream = 0 DO reject("%P cannot be written: its file is nested too deeply", name)
  write_text(stream, stored_line)
  monitor(close_service, stream)
  note_change(section)
}

LET delete_item(section, name) = VALOF
{ UNLESS item_exists(section, name) RESULTIS FALSE
  expect_unchanged()
  serve_path(remove_service, path, FALSE)
  note_change(section)
  RESULTIS TRUE
}

LET note_change(section) BE
{ section_has_changed(section)
  changes_waiting +:= 1
}
