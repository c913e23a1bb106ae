// The storage elements: strings, counters and bits, and the hierarchy of delimiters within a string.

MANIFEST
{ // The marks are X'FB' to X'FF' on Reality. Here they are the highest values of a nine-bit byte,
  // which leaves all the eight-bit characters for data.
  segment_mark = (1 << bitsperbyte) - 1
  attribute_mark = segment_mark - 1
  value_mark = segment_mark - 2
  subvalue_mark = segment_mark - 3
  substitute_blank = segment_mark - 4   // shown as a blank, but no delimiter
  no_delimiter = endstreamch

  // A unit of one level is ended by a delimiter of that level or of any higher one.
  data_level = 0; element_level; subvalue_level; value_level; attribute_level

  // An area is a text with these fields after it.
  area_delimiter = text_size    // the delimiter after its last character: it is stored when more is added
  area_is_delimited             // MOVD chose that delimiter, so another MOVD adds to it
  area_move_end                 // where the last move into it ended, or nowhere
  area_pointer                  // in an input buffer
  area_size

  buffer_count = 4; work_string_count = 4; accumulator_count = 10
  area_count = buffer_count + work_string_count + accumulator_count
  counter_count = 10; bit_count = 100
  longest_accumulator = 50
  counter_range = 1 << 16
  message_room_size = 1000

  nowhere = -1
  all_units = -1
}

STATIC
{ areas = VEC area_count * area_size
  primary_input; secondary_input; primary_output; secondary_output
  active_input; active_output
  counters = VEC counter_count - 1
  bits = VEC bit_count - 1
  message_room = 0              // kept back, so that running out of storage can be reported
  units_passed                  // the second result of units_end and after_marks
}

LET area_numbered(number) = areas + number * area_size

LET work_string(number) = area_numbered(buffer_count + number - 1)

LET accumulator(number) = area_numbered(buffer_count + work_string_count + number)

LET set_up_storage() BE
{ primary_input, secondary_input := area_numbered(0), area_numbered(1)
  primary_output, secondary_output := area_numbered(2), area_numbered(3)
  active_input, active_output := primary_input, primary_output
  FOR number = 0 TO area_count - 1 DO release_area(area_numbered(number))
  release_text(moving)
  IF message_room = 0 DO message_room := getvec(message_room_size)
  clear_words(counters, counter_count)
  clear_words(bits, bit_count)
}

// A counter has 16 bits, and wraps round.
LET set_counter(number, value) BE
{ LET low = (value REM counter_range + counter_range) REM counter_range
  counters!number := low < counter_range / 2 -> low, low - counter_range
}

// Work bit 0 tells whether a primitive did what was asked.
LET set_outcome(succeeded) BE bits!0 := succeeded -> 1, 0

// ---- Areas

LET clear_area(area) BE cut_area(area, 0)

LET release_area(area) BE
{ release_text(area)
  clear_area(area)
}

LET cut_area(area, length) BE
{ area!text_length := length
  area!area_pointer := min(area!area_pointer, length)
  end_with(area, no_delimiter)
}

LET end_with(area, delimiter) BE
  area!area_delimiter, area!area_is_delimited, area!area_move_end := delimiter, FALSE, nowhere

// Stores the delimiter at the end of an area, ready for more to be added.
LET flush_delimiter(area) BE
{ UNLESS area!area_delimiter = no_delimiter DO append_character(area, area!area_delimiter)
  end_with(area, no_delimiter)
}

// Makes sure that what is added next is an element of its own.
LET begin_element(area) BE
{ flush_delimiter(area)
  IF area!text_length & level_of(character_at(area, area!text_length - 1)) = data_level DO
    append_character(area, ' ')
}

LET strip_blanks(area) BE
{ LET length = area!text_length
  WHILE character_at(area, length - 1) = ' ' DO length -:= 1
  cut_area(area, length)
}

// ---- The hierarchy

LET level_of(character) =
  character >= subvalue_mark -> subvalue_level + character - subvalue_mark,
  character = ' ' -> element_level, data_level

LET delimiter_of(rank) = rank = element_level -> ' ', subvalue_mark + rank - subvalue_level

// Where the unit of this level that holds `at` ends.
LET unit_end(text, at, rank) = VALOF
{ LET bytes, length = text!text_bytes, text!text_length
  TEST rank = element_level
  THEN UNTIL at >= length | bytes%at = ' ' | bytes%at >= subvalue_mark DO at +:= 1
  ELSE
  { LET delimiter = delimiter_of(rank)
    UNTIL at >= length | bytes%at >= delimiter DO at +:= 1
  }
  RESULTIS at
}

// Where the unit after the one that ends at `end` starts; nowhere if a higher delimiter comes first.
LET unit_after(text, end, rank) = VALOF
{ UNLESS character_at(text, end) = delimiter_of(rank) RESULTIS nowhere
  UNLESS rank = element_level RESULTIS end + 1
  end := after_blanks(text, end)
  RESULTIS end < text!text_length & character_at(text, end) < subvalue_mark -> end, nowhere
}

// Where `count` units that start at `at` end, or as many as there are; units_passed says how many.
LET units_end(text, at, rank, count) = VALOF
{ units_passed := 0
  { LET end = unit_end(text, at, rank)
    units_passed +:= 1
    at := unit_after(text, end, rank)
    IF units_passed = count | at = nowhere RESULTIS end
  } REPEAT
}

// Passes `count` marks of one kind, or as many as come before a higher one or the end; units_passed says how many.
LET after_marks(text, at, mark, count) = VALOF
{ LET bytes, length, left = text!text_bytes, text!text_length, count
  WHILE left > 0 & at < length DO
  { LET character = bytes%at
    IF character >= mark TEST character = mark THEN left -:= 1 ELSE BREAK
    at +:= 1
  }
  units_passed := count - left
  RESULTIS at
}

LET after_blanks(text, at) = VALOF
{ WHILE character_at(text, at) = ' ' DO at +:= 1
  RESULTIS at
}

// In a buffer, a run of blanks or one mark parts the elements. This is its length if there is no more.
LET next_element(buffer, at) = VALOF
{ at := after_blanks(buffer, unit_end(buffer, after_blanks(buffer, at), element_level))
  RESULTIS character_at(buffer, at) >= subvalue_mark -> after_blanks(buffer, at + 1), at
}

LET previous_element(buffer, at) = VALOF
{ WHILE level_of(character_at(buffer, at - 1)) > data_level DO at -:= 1
  WHILE at > 0 & level_of(character_at(buffer, at - 1)) = data_level DO at -:= 1
  RESULTIS at
}

// Elements are numbered from 1, and 0 is the first too.
LET element_start(buffer, number) = VALOF
{ LET at = after_blanks(buffer, 0)
  UNTIL number <= 1 | at = buffer!text_length DO at, number := next_element(buffer, at), number - 1
  RESULTIS at
}

LET element_at(buffer, at, span) = VALOF
{ LET first = after_blanks(buffer, at)
  RESULTIS set_span(span, buffer, first, unit_end(buffer, first, element_level))
}

// Attribute `number` of an item, which is empty if there is none.
LET attribute_at(item, number, span) = VALOF
{ LET rest = VEC span_upper
  whole_span(rest, item)
  FOR passed = 0 TO number DO
    UNLESS take_until(rest, attribute_mark, span) | passed = number RESULTIS copy_span(span, rest)
  RESULTIS span
}

// How a character is shown, on the terminal and in the debugger.
LET visible(character) = VALOF SWITCHON character INTO
{ CASE attribute_mark:   RESULTIS '^'
  CASE value_mark:       RESULTIS ']'
  CASE subvalue_mark:    RESULTIS '\'
  CASE substitute_blank: RESULTIS ' '
  DEFAULT:               RESULTIS character
}

LET append_visible(text, span) BE
  FOR index = span!span_first TO span!span_limit - 1 DO append_character(text, visible(span!span_text!text_bytes%index))

// The integer at the front of a span, which is 0 if it does not start with one.
LET integer_of(span) = VALOF
{ LET rest = VEC span_upper
  skip_blanks(copy_span(rest, span))
  RESULTIS take_signed(rest)
}

LET take_signed(span) = VALOF
{ IF take_if(span, '-') RESULTIS -take_digits(span)
  take_if(span, '+')
  RESULTIS take_digits(span)
}

LET starts_signed(span) = is_digit(peek(span)) | (peek(span) = '-' | peek(span) = '+') & is_digit(peek_ahead(span, 1))
