// The statements that move characters: EXT, EDT and CVT.
//
// Each turns the items of its source, which are words or numbers, into characters and hands them to `put`. To
// right-justify, both the source and the target are simply gone through from the right.

MANIFEST
{ // The options are PZE bits,,character.
  boundary_before = 1
  boundary_after = 2
  leading_fill = 4
  continuous = 8
  right_justified = 16
  source_is_field = 32
  comparand_is_field = 64
  all_hits = 128

  most_characters = 7200
}

STATIC
{ options
  inserted                      // the boundary character, or the one that fills
  direction                     // 1, or -1 to go from the right
  put_item                      // the routine that turns an item into characters
  stopping_place                // the statement's own word, PZE item,,characters: how far an overflow let it get
  current_item
  put_so_far                    // characters of the current item
  to_be_skipped                 // those of them that an earlier execution moved
  room                          // characters that the target has left
  moved
  measuring                     // whether characters are only being counted
  source_left                   // characters of the current word
  control_place                 // the next character of a control string
  control_limit
}

LET has_option(option) = (options & option) ~= 0

LET fetch_options() BE
{ inserted := decrement_field OF next_parameter
  options := parameter()
  direction := has_option(right_justified) -> -1, 1
}

LET extract() BE move_text(copy_word)

LET edit() BE move_text(edit_word)

LET convert_to_text() BE move_text(put_number)

LET move_text(routine) BE
{ LET its_source_tab = parameter()
  LET its_target_tab = parameter()
  LET fields_used, begun = 0, FALSE
  fetch_options()
  put_item, stopping_place, moved, measuring := routine, next_parameter, 0, FALSE
  current_item, to_be_skipped := max(parameter(), 1), decrement_field OF stopping_place
  // Clearing the source tab is the way to give up an interrupted move.
  IF its_source_tab ~= 0 & !its_source_tab = 0 DO current_item, to_be_skipped := 1, 0
  !stopping_place := 0
  fetch_source()
  fetch_target()
  IF routine = edit_word DO fetch_control_string()
  UNLESS target!kind = sentence_kind DO open_target(its_target_tab)
  WHILE current_item <= words_in(source) DO
  { IF find_item(current_item) DO
    { source_tab, put_so_far := its_source_tab, 0
      IF target!kind = sentence_kind DO { fields_used +:= 1; open_field(fields_used) }
      target_tab := its_target_tab
      IF has_option(leading_fill) & ~has_option(source_is_field) & (target!kind = sentence_kind | ~begun) DO
        fill_out()
      put_with_boundaries(current_item)
      result, to_be_skipped, begun := result + 1, 0, TRUE
    }
    current_item +:= 1
  }
}

// ---- The source

// Items count in the order in which they are moved. Words that go to separate fields keep their own order.
LET item_index(item) = direction < 0 & target!kind ~= sentence_kind -> words_in(source) + 1 - item, item

// Gets ready to move an item. False if it is omitted.
LET find_item(item) = VALOF
{ IF source!kind >= list_kind RESULTIS TRUE
  UNLESS find_span(source, item_index(item)) RESULTIS FALSE
  source_place, source_left := direction > 0 -> span_start, span_start + span_length - 1, span_length
  RESULTIS TRUE
}

// With BA, neighbours share the character between them.
LET put_with_boundaries(item) BE
{ LET ahead = has_option(direction > 0 -> boundary_before, boundary_after)
  LET behind = has_option(direction > 0 -> boundary_after, boundary_before)
  IF ahead & (~behind | target!kind = sentence_kind | is_first_item(item)) DO put(inserted)
  put_item(item)
  IF behind DO put(inserted)
}

LET is_first_item(item) = VALOF
{ IF source!kind >= list_kind RESULTIS item = 1
  FOR earlier = item - 1 TO 1 BY -1 DO IF is_present(component(source, item_index(earlier))) RESULTIS FALSE
  RESULTIS TRUE
}

// A field runs on past its own end, into whatever lies next in storage, while the target has room.
LET has_source_left() = source_left > 0 | has_option(source_is_field) & room > 0

LET copy_word() BE WHILE has_source_left() DO replace_character(character_at(source_place))

LET replace_character(code) BE
{ put(code)
  pass_character()
}

LET pass_character() BE source_place, source_left := source_place + direction, source_left - 1

LET put_number(item) BE
{ LET number = ABS !component(source, item)
  LET power = leading_power(number, 1)
  UNTIL power = 0 DO
  { put(number / power REM 10)
    power /:= 10
  }
}

// ---- Control strings

LET fetch_control_string() BE
{ LET head = next_parameter
  IF (tag_field OF head) = whole_form & !(address_field OF head) = 0 DO refuse(control_unobtainable)
  fetch(auxiliary, auxiliary_role, FALSE)
}

LET begin_control(list) BE
{ control_place := text_start(list)
  control_limit := control_place + text_length(list)
}

// A string ends with its list, or at the blanks that fill its last cell.
LET next_control() = VALOF
{ IF control_place = control_limit RESULTIS bcd_blank
  control_place +:= 1
  RESULTIS character_at(control_place - 1)
}

LET edit_word() BE
{ begin_control(auxiliary)
  { LET control = next_control()
    IF ~has_source_left() & (control = bcd_t | control = bcd_d | control = bcd_r) RETURN
    SWITCHON control INTO
    { CASE bcd_t:     replace_character(character_at(source_place)); ENDCASE
      CASE bcd_r:     replace_character(next_control()); ENDCASE
      CASE bcd_d:     pass_character(); ENDCASE
      CASE bcd_i:     put(next_control()); ENDCASE
      CASE bcd_e:     RETURN
      CASE bcd_blank: copy_word(); RETURN
      DEFAULT:        refuse(control_incorrect)
    }
  } REPEAT
}

// ---- The target

// In a list, the target tab says where to begin, unless it is zero or an overflow has made it negative.
LET open_target(tab) BE
{ LET start, length = text_start(target), text_length(target)
  open_span(start, length)
  IF target!kind ~= word_kind & !tab > 0 DO
  { LET far_end = target_place + direction * length
    target_place := position_within(target, tab, min(target_place, far_end), max(target_place, far_end))
    room := ABS (far_end - target_place)
  }
}

LET open_field(index) BE
{ IF index > target!count DO interrupt(target_full)
  UNLESS find_span(target, index) DO reject(target, component_unobtainable)
  open_span(span_start, span_length)
}

LET open_span(start, length) BE target_place, room := direction > 0 -> start, start + length - 1, length

// Puts as many leading characters as will make the rest of the source just fill the target.
LET fill_out() BE
{ LET last = target!kind = sentence_kind -> current_item, words_in(source)
  measuring := TRUE
  FOR item = current_item TO last DO IF find_item(item) DO put_item(item)
  measuring := FALSE
  find_item(current_item)
  FOR spare = 1 TO room - put_so_far + to_be_skipped DO store_in_target(inserted)
  put_so_far := 0
}

LET put(code) BE
{ UNLESS measuring | put_so_far < to_be_skipped DO
  { IF room = 0 DO interrupt(target_stream_full)
    IF moved = most_characters DO interrupt(too_many_characters)
    store_in_target(code)
    moved +:= 1
  }
  put_so_far +:= 1
}

LET store_in_target(code) BE
{ store_character(target_place, code)
  target_place, room := target_place + direction, room - 1
}

// A field gives only what there is room for, so filling the target is no error for it.
LET interrupt(code) BE
{ IF has_option(source_is_field) & code = target_stream_full DO
  { link!dbug := code
    longjump(refusal_level, refusal_label)
  }
  IF has_option(continuous) DO !stopping_place := current_item | min(put_so_far, longest_word) << 18
  refuse(code)
}
