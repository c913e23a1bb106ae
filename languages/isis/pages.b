// Pages: their names, and their files. A level of a name is letters and digits, and all but the last are folders.
//
// A page's file has its lines as LIST shows them. Any other text is read as ISISPUT would have stored it.

MANIFEST
{ page_levels = 5
  page_size = page_levels * short_name_size
  plain_key_interval = key_unit / 1000
}

STATIC
{ path = VEC text_upper
  spelled_page = VEC text_upper
  stored = VEC string_upper
}

LET page_level(page, number) = page + number * short_name_size

LET set_default_page(page) BE
{ LET defaults = TABLE "ISISLIB", "S", "B", "C", ""
  FOR number = 0 TO page_levels - 1 DO copystring(defaults!number, page_level(page, number))
}

// The text lasts until the next call.
LET page_name(page) = VALOF
{ clear_text(spelled_page)
  FOR number = 0 TO page_levels - 1 DO
    append_format(spelled_page, (number = 0 -> "%S", ".%S"), page_level(page, number))
  RESULTIS spelled_page
}

// ---- Names as they are written. The last level that is written is the page's, and any may be left empty.

LET parse_page(it) BE it!statement_first := parse_page_name()

LET parse_page_name() = VALOF
{ LET page, count = new_in_core(page_size), 0
  LET last = page_level(page, page_levels - 1)
  IF is_end_of_statement() | at(":") DO reject("MISSING OR BAD NAME")
  scanner_column := token_column
  { count +:= 1
    IF count > page_levels DO reject("TOO MANY DOTS IN NAME")
    copy_words(page + short_name_size, page, page_size - short_name_size)
    scan_level(last)
    UNLESS next_character() = '.' BREAK
    scanner_column +:= 1
  } REPEAT
  scan_from(scanner_column)
  UNLESS is_end_of_statement() | at(":") DO reject("MISSING OR BAD NAME")
  RESULTIS page
}

// A word such as END, after a blank and with no dot after it, is the end of the statement.
LET scan_level(name) BE
{ LET start = scanner_column
  name%0 := 0
  WHILE is_space(next_character()) DO scanner_column +:= 1
  token_column := scanner_column
  WHILE is_name_character(next_character()) DO
  { IF name%0 = longest_short_name DO reject("TOO MANY CHARACTERS IN NAME")
    extend_name(name, capitalch(next_character()))
    scanner_column +:= 1
  }
  WHILE is_space(next_character()) DO scanner_column +:= 1
  IF token_column > start & next_character() ~= '.' &
     (same_name(name, "END") | same_name(name, "ELSE") | same_name(name, "UNTIL")) DO
    name%0, scanner_column := 0, token_column
}

// Fills in `page` with a name that was written, whose empty levels are taken from a frame's.
LET complete_page(page, written, frame) = VALOF
{ FOR number = 0 TO page_levels - 1 DO
  { LET name = page_level(written, number)
    copystring((name%0 -> name, page_level(frame + frame_page, number)), page_level(page, number))
  }
  IF page_level(page, page_levels - 1)%0 = 0 DO abort_command("MISSING OR BAD NAME: %T", page_name(page))
  RESULTIS page
}

// ---- Files

// Asks the monitor for a service on the file or folder that the first levels of a name stand for.
LET serve_page(service, page, levels, option) = VALOF
{ clear_text(path)
  append_string(path, "library")
  FOR number = 0 TO levels - 1 DO append_format(path, "/%S", page_level(page, number))
  RESULTIS serve_path(service, option)
}

LET serve_path(service, option) = monitor(service, path!text_bytes, 0, path!text_length, option)

// Closes a stream that was opened only to see whether it could be.
LET was_opened(stream) = VALOF
{ IF stream DO monitor(close_service, stream)
  RESULTIS stream ~= 0
}

LET page_exists(page) = was_opened(serve_page(peek_service, page, page_levels, FALSE))

// Waits for the run's turn in the library. False if the page has changed since the run read it.
LET reserve_page(page) = serve_page(reserve_service, page, page_levels, FALSE)

LET expect_unchanged(page) BE UNLESS reserve_page(page) DO
  abort_command("%T HAS CHANGED SINCE IT WAS USED. USE IT AGAIN, OR SET ANOTHER NAME.", page_name(page))

LET refuse_missing(page) BE abort_command("%T NOT FOUND.", page_name(page))

LET read_page(page, frame) BE
{ LET stream = serve_page(open_input_service, page, page_levels, FALSE)
  IF stream = 0 DO refuse_missing(page)
  UNLESS read_keyed_lines(stream, frame) DO
  { monitor(seek_service, stream, 0)
    read_plain_lines(stream, frame)
  }
  monitor(close_service, stream)
}

LET read_plain_lines(stream, frame) BE
{ void_frame(frame)
  WHILE read_stream_line(stream, stored) DO copy_string(append_new_line(frame), stored)
  space_keys(frame, plain_key_interval)
}

// False unless every line has its key in the columns of a listing, and the keys ascend.
LET read_keyed_lines(stream, frame) = VALOF
{ LET rest, whole, fraction, tag = VEC span_upper, VEC span_upper, VEC span_upper, VEC span_upper
  LET previous = -1
  void_frame(frame)
  WHILE read_stream_line(stream, stored) DO
  { LET key, line = ?, ?
    UNLESS character_at(stored, key_whole_columns) = '.' & take_until(whole_span(rest, stored), '=', tag) &
           span_length(tag) >= key_columns RESULTIS FALSE
    trim_blanks(set_span(whole, stored, 0, key_whole_columns))
    trim_blanks(set_span(fraction, stored, key_whole_columns + 1, key_columns))
    tag!span_first := key_columns
    trim_blanks(tag)
    UNLESS ~is_empty(whole) & is_all_digits(whole) & is_all_digits(fraction) & span_length(tag) <= longest_short_name DO
      RESULTIS FALSE
    key := key_from_digits(whole, fraction)
    UNLESS key > previous RESULTIS FALSE
    line, previous := add_line(frame, key), key
    append_span(line, rest)
    inherit_origin(line, stored, rest!span_first)
    UNTIL is_empty(tag) DO extend_name(line + line_tag, take(tag))
  }
  RESULTIS TRUE
}

LET is_all_digits(span) = VALOF
{ FOR distance = 0 TO span_length(span) - 1 UNLESS is_digit(peek_ahead(span, distance)) RESULTIS FALSE
  RESULTIS TRUE
}

// The host has the whole page, or none of it, when this returns.
LET write_page(page, frame) BE
{ LET stream = ?
  reserve_page(page)
  // Reading a page that is not there yet makes the monitor follow it from now on, like one that was used.
  TEST page_exists(page)
  THEN expect_unchanged(page)
  ELSE was_opened(serve_page(open_input_service, page, page_levels, FALSE))
  FOR levels = 1 TO page_levels DO
    IF was_opened(serve_page((levels < page_levels -> peek_service, list_service), page, levels, FALSE)) DO
      abort_command("%T CANNOT BE SAVED: %T IS IN THE WAY", page_name(page), path)
  stream := serve_page(open_output_service, page, page_levels, FALSE)
  FOR index = 0 TO frame!frame_count - 1 DO
  { LET line = line_at(frame, index)
    clear_text(stored)
    append_listed(stored, line, ((line + line_tag)%0 -> tag_option, 0))
    append_character(stored, '*N')
    write_text(stream, stored)
  }
  monitor(close_service, stream)
  monitor(commit_service)
}
