// The edits whose text is typed: INSERT, REPLACE and MODIFY.

LET put_key_prompt(key) BE IF has_typist DO
{ fresh_line()
  append_key_field(printed, key)
  put("=")
}

// False at a BREAK, or at the end of the input.
LET read_text_for(key) = prompt_and_read(put_key_prompt, key, read_for_editor) = was_typed

LET increment_of(node) = VALOF
{ LET increment = value_or(node, system_word(delta_field))
  UNLESS 0 < increment <= largest_key DO abort_command("BAD INCREMENT VALUE")
  RESULTIS increment
}

// ---- INSERT

LET parse_insert(it) BE
{ IF is_end_of_statement() DO reject("RANGE EXPECTED")
  parse_areas(it, 0, TRUE)
}

LET do_insert(it) BE
{ LET area = it!statement_areas
  set_count(0)
  WHILE area DO
  { UNLESS insert_area(frame_of(it), area) DO
    { IF has_typist DO say("INSERT TERMINATED.")
      RETURN
    }
    area := area!area_next
  }
}

// False if the user ended it. The new lines must all fit before the next one that is there already.
LET insert_area(frame, area) = VALOF
{ LET key = key_of(area!area_first)
  LET last, increment, obstacle = last_key_of(area, key), increment_of(area!area_increment), key_from(frame, key)
  IF key > last DO abort_command("KEYS IN BAD ORDER")
  FOR count = 1 TO value_or(area!area_limit, largest_key + 1) DO
  { IF key > last BREAK
    IF key >= obstacle DO
    { // An open-ended insertion may be ended just where its room does.
      IF count > 1 & ~in_session & ~read_text_for(key) RESULTIS FALSE
      refuse_overlap(obstacle)
    }
    UNLESS read_text_for(key) RESULTIS FALSE
    write_line(frame, key, typed)
    set_count(system_word(count_field) + 1)
    key +:= increment
  }
  RESULTIS TRUE
}

LET refuse_overlap(key) BE abort_command("KEYS IN BAD ORDER: LINE %S IS IN THE WAY", key_name(key))

// ---- REPLACE

LET parse_replace(it) BE
{ parse_range(it)
  parse_options(it, no_list_option)
}

LET do_replace(it) BE
{ for_each_in_range(it, replace_line)
  confirm_unlisted(it)
}

LET replace_line(it, frame, line) BE
{ display_line(line, it!statement_options)
  UNLESS read_text_for(line!line_key) DO cancel_command()
  write_line(frame, line!line_key, typed)
}

// ---- MODIFY

STATIC
{ altered = VEC string_upper
  quoted = VEC text_upper
}

LET parse_modify(it) BE
{ parse_range(it)
  parse_options(it, single_option)
}

LET do_modify(it) BE for_each_in_range(it, modify_line)

// The question is as wide as a key and its =, so the answer stands under the text. The line itself changes last,
// so that a BREAK leaves it as it was.
LET modify_line(it, frame, line) BE
{ LET is_changed = FALSE
  start_draft(line)
  display_line(draft, 0)
  { UNLESS prompt_and_read(put_question, " ALTERS? ", read_for_editor) = was_typed DO cancel_command()
    IF typed!text_length = 0 BREAK
    UNLESS alter_draft() DO
    { say("ALTERATIONS ARE B, D, I'TEXT' AND R'TEXT'.")
      display_line(draft, 0)
      LOOP
    }
    is_changed := TRUE
    display_line(draft, 0)
    IF has_option(it, single_option) BREAK
  } REPEAT
  IF is_changed DO write_line(frame, line!line_key, draft)
}

// Each command that was typed acts on the character above it. False, with the draft as it was, if one is wrong.
LET alter_draft() = VALOF
{ LET commands, shift = VEC span_upper, 0       // how far the alterations so far have moved the text
  copy_string(altered, draft)
  whole_span(commands, typed)
  UNTIL is_empty(commands) DO
  { LET at = commands!span_first + shift
    LET command, is_over_text = capitalch(take(commands)), at < altered!text_length
    clear_text(quoted)
    SWITCHON command INTO
    { CASE ' ': ENDCASE
      CASE 'B': IF is_over_text DO altered!text_bytes%at := ' '
                ENDCASE
      CASE 'D': IF is_over_text DO { replace_part(altered, at, 1, quoted); shift -:= 1 }
                ENDCASE
      CASE 'I': UNLESS take_quoted(commands) RESULTIS FALSE
                replace_part(altered, at, 0, quoted)
                shift +:= quoted!text_length
                ENDCASE
      CASE 'R': UNLESS take_quoted(commands) RESULTIS FALSE
                replace_part(altered, at, quoted!text_length, quoted)
                ENDCASE
      DEFAULT:  RESULTIS FALSE
    }
  }
  copy_string(draft, altered)
  RESULTIS TRUE
}

LET take_quoted(span) = VALOF
{ UNLESS take_if(span, quote) RESULTIS FALSE
  UNTIL is_empty(span) DO
  { LET character = take(span)
    IF character = quote & ~take_if(span, quote) RESULTIS TRUE
    append_character(quoted, character)
  }
  RESULTIS FALSE
}
