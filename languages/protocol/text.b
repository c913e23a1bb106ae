// Texts that grow as they are written, and spans for reading them. Any language processor may use
// these; it defines out_of_storage(), which must not return.

MANIFEST
{ // A text. One whose words are all zero is empty, so a static VEC text_upper needs no setting up.
  text_bytes = 0        // the characters, from text_bytes%0
  text_length
  text_room             // how many characters text_bytes can hold
  text_size
  text_upper = text_size - 1

  // A span: part of a text. Reading takes characters from its front.
  span_text = 0
  span_first
  span_limit            // just after the last character
  span_size
  span_upper = span_size - 1

  least_text_room = 32
  largest_digits_value = 999_999_999
}

// ---- Storage

// The words that the heap leaves to the stack, so that a full heap is the processor's own error and no stack overflow.
STATIC { stack_margin = 0 }

LET take_storage(upper) = VALOF
{ LET vector = getvec(upper)
  IF vector = heap_bottom + 1 & heap_gap() < stack_margin DO
  { freevec(vector)
    vector := 0
  }
  IF vector = 0 DO out_of_storage()
  RESULTIS vector
}

// A vector of zeros.
LET allocate(size) = VALOF
{ LET vector = take_storage(size)
  clear_words(vector, size)
  RESULTIS vector
}

LET start_text(text) BE clear_words(text, text_size)

LET release_text(text) BE
{ IF text!text_bytes DO freevec(text!text_bytes)
  start_text(text)
}

// Makes room for `count` more characters.
LET reserve_text(text, count) BE
{ LET needed = text!text_length + count
  IF needed > text!text_room DO
  { LET words = max(needed + needed / 2, least_text_room) / bytesperword + 1
    LET bytes = take_storage(words)
    IF text!text_bytes DO
    { copy_words(text!text_bytes, bytes, text_words(text))
      freevec(text!text_bytes)
    }
    text!text_bytes, text!text_room := bytes, words * bytesperword
  }
}

LET text_words(text) = (text!text_length + bytesperword - 1) / bytesperword

// ---- Writing

LET clear_text(text) BE text!text_length := 0

LET append_character(text, character) BE
{ LET length = text!text_length
  IF length = text!text_room DO reserve_text(text, 1)
  text!text_bytes%length := character
  text!text_length := length + 1
}

LET append_bytes(text, bytes, first, limit) BE
{ LET length = text!text_length
  reserve_text(text, limit - first)
  FOR index = first TO limit - 1 DO
  { text!text_bytes%length := bytes%index
    length +:= 1
  }
  text!text_length := length
}

LET append_string(text, string) BE append_bytes(text, string, 1, string%0 + 1)

// `other` must not be the text itself, which may move as it grows. The same holds for spans.
LET append_text(text, other) BE append_bytes(text, other!text_bytes, 0, other!text_length)

LET append_span(text, span) BE append_bytes(text, span!span_text!text_bytes, span!span_first, span!span_limit)

LET append_number(text, number) BE
{ IF number < 0 DO append_character(text, '-')
  append_digits(text, number)
}

LET append_digits(text, number) BE
{ UNLESS number / 10 = 0 DO append_digits(text, number / 10)
  append_character(text, '0' + ABS (number REM 10))
}

// In the format, %N is a number, %S a string, %T a text and %P a span.
LET append_format(text, format, first, second, third) BE
{ LET index = 1
  WHILE index <= format%0 DO
  { TEST format%index = '%'
    THEN
    { index +:= 1
      SWITCHON format%index INTO
      { CASE 'N': append_number(text, first); ENDCASE
        CASE 'S': append_string(text, first); ENDCASE
        CASE 'T': append_text(text, first); ENDCASE
        CASE 'P': append_span(text, first); ENDCASE
      }
      first, second := second, third
    }
    ELSE append_character(text, format%index)
    index +:= 1
  }
}

LET copy_text(text, other) BE UNLESS text = other DO
{ clear_text(text)
  append_text(text, other)
}

// Makes the characters from `first` up to `limit` into a gap of `count`, for the caller to fill.
LET open_gap(text, first, limit, count) BE
{ LET growth = count - (limit - first)
  LET last = text!text_length - 1
  reserve_text(text, growth)
  IF growth > 0 FOR index = last TO limit BY -1 DO text!text_bytes%(index + growth) := text!text_bytes%index
  IF growth < 0 FOR index = limit TO last DO text!text_bytes%(index + growth) := text!text_bytes%index
  text!text_length +:= growth
}

// Puts a span in place of the characters from `first` up to `limit`.
LET splice(text, first, limit, span) BE
{ open_gap(text, first, limit, span_length(span))
  FOR index = 0 TO span_length(span) - 1 DO
    text!text_bytes%(first + index) := span!span_text!text_bytes%(span!span_first + index)
}

// ---- Reading. A processor spends most of its time here, so these routines seldom call one another.

// endstreamch outside the text.
LET character_at(text, index) = 0 <= index < text!text_length -> text!text_bytes%index, endstreamch

// The routines that fill in a span also return it.
LET set_span(span, text, first, limit) = VALOF
{ span!span_text, span!span_first, span!span_limit := text, first, limit
  RESULTIS span
}

LET whole_span(span, text) = set_span(span, text, 0, text!text_length)

LET copy_span(span, other) = VALOF
{ span!span_text, span!span_first, span!span_limit := other!span_text, other!span_first, other!span_limit
  RESULTIS span
}

LET span_length(span) = span!span_limit - span!span_first

LET is_empty(span) = span!span_first >= span!span_limit

LET peek(span) = span!span_first < span!span_limit -> span!span_text!text_bytes%(span!span_first), endstreamch

LET peek_ahead(span, distance) =
  span!span_first + distance < span!span_limit -> character_at(span!span_text, span!span_first + distance), endstreamch

LET peek_last(span) = is_empty(span) -> endstreamch, character_at(span!span_text, span!span_limit - 1)

LET take(span) = VALOF
{ LET at = span!span_first
  IF at >= span!span_limit RESULTIS endstreamch
  span!span_first := at + 1
  RESULTIS span!span_text!text_bytes%at
}

// Takes the next character if it is this one, which is not a small letter. A letter matches in either case.
LET take_if(span, character) = VALOF
{ LET at, next = span!span_first, ?
  IF at >= span!span_limit RESULTIS FALSE
  next := span!span_text!text_bytes%at
  UNLESS next = character | next >= 'a' & capitalch(next) = character RESULTIS FALSE
  span!span_first := at + 1
  RESULTIS TRUE
}

// As take_if, for a string.
LET take_prefix(span, string) = VALOF
{ LET bytes, before, length = span!span_text!text_bytes, span!span_first - 1, string%0
  IF before + length >= span!span_limit RESULTIS FALSE
  // From the end, where the names in a table differ soonest.
  FOR index = length TO 1 BY -1 DO
  { LET next = bytes%(before + index)
    UNLESS (next >= 'a' -> capitalch(next), next) = string%index RESULTIS FALSE
  }
  span!span_first +:= length
  RESULTIS TRUE
}

// Whether the span is the string, matched as by take_prefix.
LET span_is(span, string) = VALOF
{ LET rest = VEC span_upper
  RESULTIS span_length(span) = string%0 -> take_prefix(copy_span(rest, span), string), FALSE
}

LET is_blank(character) = character = ' ' | character = '*T'

LET is_digit(character) = '0' <= character <= '9'

LET is_letter(character) = 'A' <= character <= 'Z' | 'a' <= character <= 'z'

LET skip_blanks(span) BE WHILE span!span_first < span!span_limit DO
{ LET next = span!span_text!text_bytes%(span!span_first)
  UNLESS next = ' ' | next = '*T' RETURN
  span!span_first +:= 1
}

LET trim_blanks(span) BE
{ skip_blanks(span)
  WHILE is_blank(peek_last(span)) DO span!span_limit -:= 1
}

// Takes the next run of characters that are not blank into `word`, and says whether there was one.
LET take_word(span, word) = VALOF
{ skip_blanks(span)
  { LET bytes, at, limit = span!span_text!text_bytes, span!span_first, span!span_limit
    WHILE at < limit DO
    { LET next = bytes%at
      IF next = ' ' | next = '*T' BREAK
      at +:= 1
    }
    word!span_text, word!span_first, word!span_limit := span!span_text, span!span_first, at
    span!span_first := at
    RESULTIS at > word!span_first
  }
}

// Takes what comes before `ending` into `part`, and then the ending. False if there was no ending.
LET take_until(span, ending, part) = VALOF
{ LET bytes, at, limit = span!span_text!text_bytes, span!span_first, span!span_limit
  UNTIL at >= limit | bytes%at = ending DO at +:= 1
  set_span(part, span!span_text, span!span_first, at)
  span!span_first := min(at + 1, limit)
  RESULTIS at < limit
}

// The value of the digits at the front: 0 if there are none, and never more than largest_digits_value.
LET take_digits(span) = VALOF
{ LET value = 0
  WHILE span!span_first < span!span_limit DO
  { LET digit = span!span_text!text_bytes%(span!span_first) - '0'
    UNLESS 0 <= digit <= 9 BREAK
    span!span_first +:= 1
    value := value > largest_digits_value / 10 -> largest_digits_value, 10 * value + digit
  }
  RESULTIS value
}

// Negative, zero or positive, as `left` sorts before, with or after `right`.
LET compare_spans(left, right) = VALOF
{ LET left_bytes, right_bytes = left!span_text!text_bytes, right!span_text!text_bytes
  FOR index = 0 TO min(span_length(left), span_length(right)) - 1 DO
  { LET difference = left_bytes%(left!span_first + index) - right_bytes%(right!span_first + index)
    IF difference RESULTIS difference
  }
  RESULTIS span_length(left) - span_length(right)
}

LET span_equals_text(span, text) = VALOF
{ LET whole = VEC span_upper
  RESULTIS span_length(span) = text!text_length -> compare_spans(span, whole_span(whole, text)) = 0, FALSE
}

// ---- For the debugger

LET depend_on_text_place(text) BE depend_on(text + text_bytes, text_length + 1 - text_bytes)

LET depend_on_span(span) BE
{ depend_on_text_place(span!span_text)
  depend_on_bytes(span!span_text!text_bytes, span!span_first, span_length(span))
}

LET outline_text(text) BE
{ depend_on_text_place(text)
  outline_bytes(text!text_bytes, text!text_length)
}

// ---- The monitor's streams

MANIFEST { text_read_service = 8; text_write_service = 9 }

// Adds the next line of a stream to a text, without its newline. False at the end of the stream.
LET append_line(text, stream) = VALOF
{ LET start = text!text_length
  { LET count = ?
    reserve_text(text, least_text_room)
    count := monitor(text_read_service, stream, text!text_bytes, text!text_length, text!text_room - text!text_length)
    IF count = 0 RESULTIS text!text_length > start
    text!text_length +:= count
  } REPEATUNTIL character_at(text, text!text_length - 1) = '*N'
  text!text_length -:= 1
  RESULTIS TRUE
}

LET write_text(stream, text) BE
  IF text!text_length DO monitor(text_write_service, stream, text!text_bytes, 0, text!text_length)
