// What addresses depend on, for the debugger; see docs/protocol.md. One slot holds them all.

MANIFEST { variable_slots = 1 }

LET answer_outline(name) BE
{ LET place, rest = VEC place_upper, VEC span_upper
  answering := TRUE
  IF compstring(name, "HISTORY") = 0 DO
  { report_variable(name)
    outline_history()
    report_end()
    RETURN
  }
  UNLESS parse_address(spell_address(name, rest), place) & (is_empty(rest) | span_is(rest, ",**")) RETURN
  IF place!place_kind > file_place RETURN
  IF place!place_kind = buffer_place & ~is_current_end(place) & holds_address(place!place_area) DO
    reject("the element may stand for another address")
  depend_on_nothing()
  report_variable(name)
  outline_indices()
  SWITCHON place!place_kind INTO
  { CASE counter_place: outline_integers(counters + place!place_number, 1); ENDCASE
    CASE bit_place:     outline_integers(bits + place!place_number, 1); ENDCASE
    CASE file_place:    outline_data(work_file(place!place_number, work_file_level(place))); ENDCASE
    CASE buffer_place:  depend_on_cell(@active_input)
                        depend_on_cell(@active_output)
                        UNLESS is_current_end(place) DO
                          depend_on_bytes(place!place_area!text_bytes, 0, place!place_area!text_length)
    DEFAULT:            outline_data(place!place_area)
  }
  report_end()
}

LET holds_address(buffer) = VALOF
{ FOR index = 0 TO buffer!text_length - 1 IF character_at(buffer, index) = '@' RESULTIS TRUE
  RESULTIS FALSE
}

// The counters that the address has for indices.
LET outline_indices() BE
{ LET rest, before = VEC span_upper, VEC span_upper
  whole_span(rest, asked_address)
  WHILE take_until(rest, ',', before) IF take_prefix(rest, "@WC") DO
  { LET counter = counters + take(rest) - '0'
    depend_on_cell(counter)
    outline_words(counter, 1)
  }
}

// Marks are shown as other characters, and an address may mean only a part, so the debugger cannot show it alone.
LET outline_data(text) BE
{ report_note("")
  outline_text(text)
}

LET outline_history() BE
{ LET link = @history
  report_note("")
  { LET update = !link
    depend_on_cell(link)
    IF update = 0 RETURN
    outline_text(update)
    outline_text(update + update_section)
    link := update + update_next
  } REPEAT
}

LET answer_slot(handle, number) BE
{ report_variable("")
  outline_words(counters, counter_count)
  outline_words(bits, bit_count)
  FOR area = 0 TO area_count - 1 DO outline_text(area_numbered(area))
  FOR file = 0 TO work_file_count - 1 FOR section = dictionary_section TO data_section DO
    outline_text(work_file(file, section))
  outline_history()
  report_end()
}

LET answer_listing(number) BE IF number = variable_slots DO answer_variables(0)
