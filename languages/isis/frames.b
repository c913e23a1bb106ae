// Frames, and their lines. A frame's vector holds its lines in the order of their keys, with a gap where the last
// edit was, so that a run of insertions or deletions moves little. The gap holds zeros.

MANIFEST
{ longest_short_name = 7        // of a tag, or of one level of a page's name
  short_name_size = 2

  line_key = string_size        // a line is a string, and more
  line_mark                     // see `selection_mark`
  line_tag
  line_size = line_tag + short_name_size

  frame_symbol = 0
  frame_lines
  frame_room                    // for lines, in that vector
  frame_count
  frame_gap                     // how many lines come before the gap
  frame_gap_size
  frame_current                 // the key of the line that was last listed or edited
  frame_page
  frame_size = frame_page + page_size

  standard_frames = 2
}

STATIC
{ work_frame; shown_frame; active_frame
  next_active_frame             // once the statements that have been compiled so far have run
  scratch_frame                 // holds a page on its way to or from the library
  current_tag = VEC short_name_size - 1
}

LET set_up_frames() BE
{ work_frame, shown_frame := declare_frame("WORK"), declare_frame("SHOWN")
  work_frame!frame_symbol!symbol_is_permanent, shown_frame!frame_symbol!symbol_is_permanent := TRUE, TRUE
  scratch_frame := allocate(frame_size)
  activate(work_frame)
}

LET declare_frame(name) = VALOF
{ LET frame = allocate(frame_size)
  set_default_page(frame + frame_page)
  frame!frame_symbol := declare(name, frame_symbol_kind, string_type, frame)
  RESULTIS frame
}

LET frame_name(frame) = frame!frame_symbol + symbol_name

LET frame_of(it) = it!statement_frame -> it!statement_frame, active_frame

LET parse_frame_name() = VALOF
{ LET symbol = token_symbol
  UNLESS is_word_for(frame_symbol_kind) DO reject("FRAME ID EXPECTED")
  retain_symbol(symbol)
  scan_token()
  RESULTIS symbol!symbol_value
}

LET parse_active(it) BE
{ it!statement_first := parse_frame_name()
  next_active_frame := it!statement_first
}

LET do_active(it) BE activate(it!statement_first)

LET activate(frame) BE
{ frame!frame_symbol!symbol_holders +:= 1
  IF active_frame DO release_symbol(active_frame!frame_symbol)
  active_frame := frame
}

// ---- Finding lines

LET line_at(frame, index) = frame!frame_lines!(index < frame!frame_gap -> index, index + frame!frame_gap_size)

// How many lines have keys below this one.
LET lines_before(frame, key) = VALOF
{ LET low, high = 0, frame!frame_count
  WHILE low < high DO
  { LET middle = (low + high) >> 1
    TEST line_at(frame, middle)!line_key < key THEN low := middle + 1 ELSE high := middle
  }
  RESULTIS low
}

// The key of the first line that is not below this one; past any key if there is none.
LET key_from(frame, key) = VALOF
{ LET index = lines_before(frame, key)
  RESULTIS index < frame!frame_count -> line_at(frame, index)!line_key, maxint
}

LET find_line(frame, key) = key_from(frame, key) = key -> line_at(frame, lines_before(frame, key)), 0

// ---- Adding and removing them

LET move_gap(frame, index) BE
{ LET lines, gap, size = frame!frame_lines, frame!frame_gap, frame!frame_gap_size
  TEST index < gap
  THEN { copy_words(lines + index, lines + index + size, gap - index)
         clear_words(lines + index, min(gap - index, size))
       }
  ELSE IF index > gap DO
       { copy_words(lines + gap + size, lines + gap, index - gap)
         clear_words(lines + max(index, gap + size), min(index - gap, size))
       }
  frame!frame_gap := index
}

LET widen_gap(frame) BE
{ LET count = frame!frame_count
  LET size = count / 2 + 16
  LET lines = allocate(count + size)
  move_gap(frame, count)
  copy_words(frame!frame_lines, lines, count)
  freevec(frame!frame_lines)
  frame!frame_lines, frame!frame_room, frame!frame_gap_size := lines, count + size, size
}

// An empty line, for a key that the frame does not have.
LET add_line(frame, key) = VALOF
{ LET index, line = lines_before(frame, key), ?
  IF frame!frame_gap_size = 0 DO widen_gap(frame)
  line := allocate(line_size)
  line!line_key := key
  move_gap(frame, index)
  frame!frame_lines!index := line
  frame!frame_gap, frame!frame_gap_size, frame!frame_count := index + 1, frame!frame_gap_size - 1, frame!frame_count + 1
  RESULTIS line
}

// For a frame that is being filled from the start, and will then be given its keys by space_keys.
LET append_new_line(frame) = add_line(frame, frame!frame_count + 1)

// Keys the lines at this interval, or as much closer as they need.
LET space_keys(frame, interval) BE
{ WHILE interval > 1 & frame!frame_count > largest_key / interval DO interval /:= 10
  FOR index = 0 TO frame!frame_count - 1 DO line_at(frame, index)!line_key := (index + 1) * interval
}

LET free_line(line) BE
{ release_text(line)
  freevec(line)
}

LET remove_line(frame, line) BE
{ move_gap(frame, lines_before(frame, line!line_key))
  frame!frame_lines!(frame!frame_gap + frame!frame_gap_size) := 0
  frame!frame_gap_size, frame!frame_count := frame!frame_gap_size + 1, frame!frame_count - 1
  free_line(line)
}

LET void_frame(frame) BE
{ FOR index = frame!frame_count - 1 TO 0 BY -1 DO free_line(line_at(frame, index))
  freevec(frame!frame_lines)
  frame!frame_lines, frame!frame_room, frame!frame_count := 0, 0, 0
  frame!frame_gap, frame!frame_gap_size, frame!frame_current := 0, 0, 0
}

LET do_void(it) BE void_frame(frame_of(it))

// Gives a key its text, and the tag that is set.
LET write_line(frame, key, string) = VALOF
{ LET line = find_line(frame, key)
  IF line = 0 DO line := add_line(frame, key)
  copy_string(line, string)
  copystring(current_tag, line + line_tag)
  frame!frame_current := key
  RESULTIS line
}

// ---- Tags

// A tag may be a date, so it is not scanned as a name.
LET parse_tag(it) BE
{ LET tag = new_in_core(short_name_size)
  scanner_column := token_column
  UNTIL is_end_of_code(scanner_column) | is_space(next_character()) | next_character() = ';' DO
  { IF next_character() = '=' | next_character() = quote DO reject("MISSING OR BAD NAME")
    IF tag%0 = longest_short_name DO reject("TOO MANY CHARACTERS IN NAME")
    extend_name(tag, capitalch(next_character()))
    scanner_column +:= 1
  }
  IF tag%0 = 0 DO reject("MISSING OR BAD NAME")
  it!statement_action, it!statement_first := do_set_tag, tag
  scan_from(scanner_column)
}

LET do_set_tag(it) BE
{ copystring(it!statement_first, current_tag)
  acknowledge("NOW TAGGED AS %S.", current_tag)
}

LET do_clear_tag(it) BE
{ current_tag%0 := 0
  acknowledge("TAG CLEARED.")
}
