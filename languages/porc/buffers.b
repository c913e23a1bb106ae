// The primitives that work on the four buffers and their pointers, most of which come from PROC.

// After P or S, that buffer; else `otherwise`.
LET chosen_buffer(primary, secondary, otherwise) =
  take_if(statement, 'P') -> primary, take_if(statement, 'S') -> secondary, otherwise

// Reads (COLUMN) or an element's number, and gives its position in the buffer.
LET named_position(buffer) = VALOF
{ LET at = ?
  TEST take_if(statement, '(')
  THEN
  { at := column_position(buffer, expect_enclosed_integer())
    UNLESS take_if(statement, ')') DO reject("the column needs a ) after it")
  }
  ELSE
  { LET number = optional_integer(0)
    at := number <= 0 -> 0, element_start(buffer, number)
  }
  expect_end_of_word()
  RESULTIS at
}

LET column_position(buffer, column) = min(max(column - 1, 0), buffer!text_length)

// A number that need not be followed by a blank.
LET expect_enclosed_integer() = VALOF
{ LET place, value = VEC place_upper, VEC span_upper
  skip_blanks(statement)
  RESULTIS take_address(statement, place) -> integer_of(place_value(place, value)), expect_integer()
}

// ---- The input buffers

// S, SP and SS
LET do_set_pointer() BE
{ active_input := chosen_buffer(primary_input, secondary_input, active_input)
  active_input!area_pointer := named_position(active_input)
}

LET do_forward() BE move_pointer(next_element)
LET do_back() BE move_pointer(previous_element)

LET move_pointer(neighbour) BE
{ LET count = optional_integer(1)
  IF count < 0 DO reject_primitive()
  expect_end_of_word()
  FOR moved = 1 TO min(max(count, 1), active_input!text_length) DO
    active_input!area_pointer := neighbour(active_input, active_input!area_pointer)
}

// RI, RIP and RIS, with or without a place from which to reset.
LET do_reset_input() BE
{ LET buffer = chosen_buffer(primary_input, secondary_input, 0)
  LET is_whole = buffer = 0
  LET at = ?
  IF is_whole DO buffer, active_input := primary_input, primary_input
  at := named_position(buffer)
  cut_area(buffer, at)
  buffer!area_pointer := at
  IF is_whole DO clear_area(secondary_input)
}

// DI, DIP and DIS: an element, or the whole buffer for 0 or an element that is not there. With no number, DI shows
// the element at the pointer, as PROC's D does, and the other two show the buffer that they name.
LET do_display() BE
{ LET named, element = chosen_buffer(primary_input, secondary_input, 0), VEC span_upper
  LET buffer = named = 0 -> active_input, named
  LET number = is_digit(peek(statement)) | peek(statement) = '@' -> expect_enclosed_integer(), named = 0 -> nowhere, 0
  LET ending = take_if(statement, '+') -> "", take_if(statement, '<') -> "*C", "*N"
  expect_end_of_word()
  element_at(buffer, (number = nowhere -> buffer!area_pointer, element_start(buffer, number)), element)
  IF number = 0 | is_empty(element) DO whole_span(element, buffer)
  say("%P%S", element, ending)
}

// IH: the rest of the line takes the place of the element at the pointer.
LET do_input_text() BE
{ check_input_text()
  replace_at_pointer(statement)
}

LET replace_at_pointer(data) BE
{ LET element = VEC span_upper
  element_at(active_input, active_input!area_pointer, element)
  IF element!span_first = active_input!text_length DO
  { begin_element(active_input)
    element_at(active_input, active_input!text_length, element)
  }
  splice(active_input, element!span_first, element!span_limit, data)
  active_input!area_pointer, active_input!area_move_end := element!span_first, nowhere
}

// Reads the n, (m), (m,n) or ,n that follows an A. It leaves the pointer at the start of the string that they
// name, which it puts in `argument`.
LET take_argument(argument) BE
{ LET buffer = active_input
  LET is_column = take_if(statement, '(')
  LET at = after_blanks(buffer, buffer!area_pointer)
  IF is_digit(peek(statement)) | peek(statement) = '@' DO
  { LET number = expect_enclosed_integer()
    at := is_column -> column_position(buffer, number), element_start(buffer, number)
  }
  set_span(argument, buffer, at, unit_end(buffer, at, element_level))
  IF take_if(statement, ',') DO
  { LET limit = at + max(expect_enclosed_integer(), 0)
    argument!span_limit := min(limit, (is_column -> buffer!text_length, argument!span_limit))
  }
  IF is_column & ~take_if(statement, ')') DO reject("the columns need a ) after them")
  buffer!area_pointer := at
}

// ---- The output buffers

// A. In the primary buffer the element stands between blanks, and between two of the character that follows the A,
// if one does; after A\ it is joined to what is there. In the stack it is always joined.
LET do_move_argument() BE
{ LET argument, surround = VEC span_upper, peek(statement)
  LET is_plain = is_blank(surround) | is_digit(surround) | surround = endstreamch |
                 surround = '(' | surround = ',' | surround = '@'
  UNLESS is_plain DO take(statement)
  take_argument(argument)
  expect_end_of_word()
  active_input!area_pointer := argument!span_limit
  IF is_empty(argument) RETURN
  IF active_output = secondary_output | surround = '\' DO
  { flush_delimiter(active_output)
    append_span(active_output, argument)
    RETURN
  }
  begin_element(active_output)
  UNLESS is_plain DO append_character(active_output, surround)
  append_span(active_output, argument)
  UNLESS is_plain DO append_character(active_output, surround)
  end_with(active_output, ' ')
}

LET do_hollerith() BE
{ check_text()
  flush_delimiter(active_output)
  append_span(active_output, statement)
}

// BO
LET do_back_output() BE
{ expect_end_of_word()
  cut_area(active_output, previous_element(active_output, active_output!text_length))
}

LET do_reset_output() BE
{ LET buffer = chosen_buffer(primary_output, secondary_output, 0)
  expect_end_of_word()
  UNLESS buffer = secondary_output DO clear_area(primary_output)
  UNLESS buffer = primary_output DO clear_area(secondary_output)
}

// ST ON makes the secondary output buffer, the stack, the active one.
LET do_stack() BE
{ LET word = VEC span_upper
  take_word(statement, word)
  UNLESS span_is(word, "ON") | span_is(word, "OFF") DO reject("ST needs ON or OFF")
  active_output := span_is(word, "ON") -> secondary_output, primary_output
}
