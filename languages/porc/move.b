// The MOV family, and the arithmetic on counters and bits.

MANIFEST
{ first_reality_mark = #XFB; last_reality_mark = #XFF

  no_count = largest_digits_value

  // Like all_units, these can stand for the number of units that are replaced.
  whole_subvalue = -2
  whole_buffer = -3
}

STATIC { moving = VEC text_upper }      // a copy of the data, since a move may overlap itself

LET do_move_attributes() BE move_units(attribute_level)
LET do_move_values() BE move_units(value_level)
LET do_move_subvalues() BE move_units(subvalue_level)
LET do_move_elements() BE move_units(element_level)

// MOVx TO FROM COUNT
LET move_units(rank) BE
{ LET target, source, data = VEC place_upper, VEC place_upper, VEC span_upper
  LET count, moved = ?, ?
  expect_address(statement, target)
  UNLESS starts_address(statement) DO
  { expect_operand(data, "the data to move")
    count := rank = element_level -> optional_integer(no_count), no_count
    TEST rank = attribute_level THEN set_outcome(FALSE) ELSE move_one(target, data, rank, count)
    RETURN
  }
  expect_address(statement, source)
  count := optional_integer(no_count)
  UNLESS locate(source, data) & count > 0 DO
  { set_move_result(0)
    RETURN
  }
  IF source!place_area = 0 DO
  { move_one(target, data, rank, count)
    RETURN
  }
  IF rank = element_level & count ~= no_count DO data!span_first := first_element(data!span_text, data!span_first)
  data!span_limit := units_end(data!span_text, data!span_first, rank, count)
  moved := units_passed
  set_move_result(moved)
  IF count = no_count & replaces_all(target, source, rank) DO moved := all_units
  store(target, data, rank, replaced_units(target, rank, count, moved), delimiter_after(data))
}

// How many units at the target make way for those that are moved. Any move to element 0 replaces the whole buffer,
// and without a count MOVE replaces a whole subvalue of a work string.
LET replaced_units(target, rank, count, moved) = VALOF
{ IF target!place_kind = buffer_place & target!place_number = 0 RESULTIS whole_buffer
  RESULTIS target!place_kind = string_place & rank = element_level & count = no_count -> whole_subvalue, moved
}

// Passes the blanks at a position, if an element follows them in the same subvalue.
LET first_element(text, at) = VALOF
{ LET next = after_blanks(text, at)
  RESULTIS next < text!text_length & character_at(text, next) < subvalue_mark -> next, at
}

// Whether a move without a count replaces everything up to the target's next higher delimiter.
LET replaces_all(target, source, rank) = VALOF
{ IF rank = attribute_level & source!place_kind = string_place RESULTIS TRUE
  FOR depth = attribute_level - rank TO most_indices - 1 IF (target + place_indices)!depth RESULTIS FALSE
  RESULTIS target!place_kind = string_place
}

// A literal or a number is one unit, of whatever level is being moved.
LET move_one(target, data, rank, count) BE
{ set_move_result(1)
  store(target, data, rank, replaced_units(target, rank, count, 1), delimiter_of(rank))
}

// This comes before the data is stored, so that counter 0 and bit 0 can be targets too.
LET set_move_result(count) BE
{ set_counter(0, count)
  set_outcome(count > 0)
}

// The delimiter that ends a move is moved with the data.
LET delimiter_after(data) = VALOF
{ LET area = data!span_text
  RESULTIS data!span_limit < area!text_length -> character_at(area, data!span_limit), area!area_delimiter
}

// Puts data at a place, instead of `count` units of a level that are there now.
LET store(place, data, rank, count, delimiter) BE
{ LET copy = VEC span_upper
  clear_text(moving)
  append_span(moving, data)
  whole_span(copy, moving)
  SWITCHON place!place_kind INTO
  { CASE counter_place:  set_counter(place!place_number, integer_of(copy)); ENDCASE
    CASE bit_place:      bits!(place!place_number) := integer_of(copy) -> 1, 0; ENDCASE
    CASE accumulator_place:
                         copy!span_limit := min(copy!span_limit, longest_accumulator)
                         clear_area(place!place_area)
                         append_span(place!place_area, copy)
                         ENDCASE
    CASE terminal_place:
    CASE printer_place:  append_character(moving, attribute_mark)
                         send(place, moving)
                         ENDCASE
    CASE file_place:     reject("data cannot be moved to a file; use WRI")
    DEFAULT:             store_in_area(place, copy, rank, count, delimiter)
  }
}

// What comes after the units that are replaced is kept, with the delimiter that is there.
LET store_in_area(place, data, rank, count, delimiter) BE
{ LET area, first = place!place_area, target_position(place)
  LET end = ?
  IF count = whole_subvalue DO rank, count := subvalue_level, 1
  IF count = whole_buffer DO
  { clear_area(area)
    first := 0
  }
  IF rank = element_level DO first := first_element(area, first)
  end := first + span_length(data)
  splice(area, first, units_end(area, first, rank, count), data)
  IF end = area!text_length DO end_with(area, delimiter)
  area!area_is_delimited, area!area_move_end := FALSE, end
  area!area_pointer := min(area!area_pointer, area!text_length)
}

// The position that a place in a buffer or work string stands for, which is made if it does not exist.
LET target_position(place) = VALOF
{ LET area, at = place!place_area, ?
  IF is_current_end(place) DO
  { flush_delimiter(area)
    RESULTIS area!text_length
  }
  IF place!place_kind = string_place RESULTIS indexed_position(place, TRUE)
  at := element_start(area, place!place_number)
  IF at < area!text_length RESULTIS at
  begin_element(area)
  RESULTIS area!text_length
}

// ---- Single characters

LET do_move_character() BE
{ LET target, value = VEC place_upper, VEC span_upper
  expect_address(statement, target)
  expect_operand(value, "the character to move")
  TEST is_empty(value) THEN set_outcome(FALSE) ELSE put_character(target, peek(value))
}

LET do_move_delimiter() BE
{ LET target, name = VEC place_upper, VEC span_upper
  LET delimiter = ?
  expect_address(statement, target)
  delimiter := look_up((TABLE "SM", segment_mark, "AM", attribute_mark, "VM", value_mark, "SVM", subvalue_mark,
                              "SB", substitute_blank, "BL", ' ', 0), expect_operand(name, "the delimiter"))
  IF delimiter = 0 DO reject("%P is not a delimiter; they are SM, AM, VM, SVM, SB and BL", name)
  TEST is_current_end(target) THEN delimit(target!place_area, delimiter) ELSE put_character(target, delimiter)
}

// A mark that MOVX puts at an indexed place makes that unit null, and the last one.
LET do_move_hexadecimal() BE
{ LET target, digits = VEC place_upper, VEC span_upper
  LET character = ?
  expect_address(statement, target)
  character := hexadecimal_value(expect_operand(digits, "the character's code"))
  UNLESS 0 <= character <= last_reality_mark DO reject("%P is not the hexadecimal code of a character", digits)
  character := from_reality_code(character)
  TEST character >= subvalue_mark & (target!place_kind = buffer_place | target!place_kind = string_place)
  THEN
  { UNLESS is_current_end(target) DO cut_area(target!place_area, target_position(target))
    delimit(target!place_area, character)
  }
  ELSE put_character(target, character)
}

LET from_reality_code(code) = code < first_reality_mark -> code, substitute_blank + code - first_reality_mark

// The value of one to four hexadecimal digits, or nowhere.
LET hexadecimal_value(digits) = VALOF
{ LET value = 0
  UNLESS 1 <= span_length(digits) <= 4 RESULTIS nowhere
  FOR index = 0 TO span_length(digits) - 1 DO
  { LET digit = capitalch(peek_ahead(digits, index))
    UNLESS is_digit(digit) | 'A' <= digit <= 'F' RESULTIS nowhere
    value := 16 * value + (is_digit(digit) -> digit - '0', digit - 'A' + 10)
  }
  RESULTIS value
}

// The current end of a string is the delimiter that ended the last move into it. This replaces it.
LET delimit(area, delimiter) BE
{ IF area!area_is_delimited DO flush_delimiter(area)
  cut_area(area, area!area_move_end = nowhere -> area!text_length, area!area_move_end)
  IF delimiter = substitute_blank DO append_character(area, delimiter)
  UNLESS delimiter = substitute_blank | delimiter = segment_mark DO
    area!area_delimiter, area!area_is_delimited := delimiter, TRUE
  set_outcome(TRUE)
}

// Overwrites one character. A delimiter that is there is pushed along, so that no two units run together.
LET put_character(target, character) BE
{ LET area, single = target!place_area, VEC span_upper
  LET text = numeral(0, single)!span_text
  text!text_bytes%0 := character
  IF character = segment_mark DO text!text_length, single!span_limit := 0, 0
  set_outcome(TRUE)
  SWITCHON target!place_kind INTO
  { CASE terminal_place:
    CASE printer_place: send(target, text); ENDCASE
    CASE buffer_place:
    CASE string_place:
    { LET at = target_position(target)
      LET overwritten = at < area!text_length & character_at(area, at) < subvalue_mark -> 1, 0
      TEST character = segment_mark THEN cut_area(area, at) ELSE splice(area, at, at + overwritten, single)
      area!area_move_end := nowhere
      ENDCASE
    }
    DEFAULT: store(target, single, element_level, 1, no_delimiter)
  }
}

// ---- Counters and bits

LET do_add() BE change_counter(1)
LET do_subtract() BE change_counter(-1)

LET change_counter(sign) BE
{ LET target, amount = VEC place_upper, VEC span_upper
  expect_place_of_kind(target, counter_place, "a work counter")
  expect_operand(amount, "the amount")
  set_counter(target!place_number, counters!(target!place_number) + sign * integer_of(amount))
}

LET do_set() BE
{ LET target = VEC place_upper
  expect_place_of_kind(target, bit_place, "a work bit")
  bits!(target!place_number) := optional_integer(1) -> 1, 0
}
