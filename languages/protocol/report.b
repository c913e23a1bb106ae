// Answers to the debugger: a series of words, in which a negative tag is followed by its numbers
// and characters. A routine that takes a string leaves its text open, so that report_character,
// report_string and report_number can add to it.

MANIFEST
{ report_words_service = 21
  report_text_service = 22

  frame_tag = -1
  variable_tag = -2
  end_tag = -3
  name_tag = -4
  value_tag = -5
  position_tag = -6
  cells_tag = -7
  note_tag = -8
  mark_tag = -9
  error_tag = -10
  internal_tag = -11
  byte_cells_tag = -12
  bcd_cells_tag = -28
  part_tag = -29
  transient_tag = -30
}

// ---- Text

LET report_word(word) BE monitor(report_words_service, @word, 1)

LET report_character(character) BE report_word(character)

LET report_string(string) BE report_bytes(string, 1, string%0)

// `count` characters that are packed in a vector, starting with vector%first.
LET report_bytes(vector, first, count) BE monitor(report_text_service, vector, first, count)

// A number, as decimal text.
LET report_number(number) BE
{ IF number < 0 DO report_character('-')
  report_digits(number)
}

// The digits are taken from the signed number, since the most negative one has no opposite.
LET report_digits(number) BE
{ UNLESS number / 10 = 0 DO report_digits(number / 10)
  report_character('0' + ABS (number REM 10))
}

LET report_tagged(tag, string) BE
{ report_word(tag)
  report_string(string)
}

// ---- Nodes. Each is closed by report_end.

STATIC { frames_left = maxint }     // that the debugger wants

// The answer ends here if the debugger has all the frames that it asked for.
LET report_frame(name) BE
{ IF frames_left = 0 DO stop(0)
  frames_left := frames_left - 1
  report_word(frame_tag)
  report_name(name)
}

LET report_variable(name) BE
{ report_word(variable_tag)
  report_name(name)
}

LET report_end() BE report_word(end_tag)

// A whole variable, whose value is the integer in one word.
LET report_integer_variable(name, cell) BE
{ report_variable(name)
  report_value("")
  report_number(!cell)
  report_cells(cell, 1)
  report_end()
}

// ---- Fields

LET report_name(string) BE report_tagged(name_tag, string)

LET report_value(string) BE report_tagged(value_tag, string)

LET report_note(string) BE report_tagged(note_tag, string)

LET report_error(string) BE report_tagged(error_tag, string)

LET report_position(document, offset) BE report_pair(position_tag, document, offset)

LET report_cells(vector, count) BE IF count > 0 DO report_pair(cells_tag, vector, count)

// The same for `count` packed characters, starting with vector%first.
LET report_byte_cells(vector, first, count) BE
  IF count > 0 DO report_pair(byte_cells_tag, vector * bytesperword + first, count)

// The same for 6-bit characters. A position is six times a word's address, plus a place in the word.
LET report_bcd_cells(position, count) BE IF count > 0 DO report_pair(bcd_cells_tag, position, count)

// How some of the cells or characters are named, with {name}, {first} and {count} to be filled in.
LET report_part(pattern) BE report_tagged(part_tag, pattern)

// Labels the value's characters from `first` up to `limit`; if the two are equal it is a pointer.
LET report_mark(first, limit, label) BE
{ report_pair(mark_tag, first, limit)
  report_string(label)
}

LET report_internal() BE report_word(internal_tag)

LET report_transient() BE report_word(transient_tag)

LET report_pair(tag, first, second) BE monitor(report_words_service, @tag, 3)
