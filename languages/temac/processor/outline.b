// What objects depend on, for the debugger; see docs/protocol.md. The directory never changes. One slot holds them all.

MANIFEST { variable_slots = 1 }

// A name without subscripts.
LET answer_outline(name) BE
{ LET entry = ?
  name_place := 1
  entry := next_name(name)
  IF has_more(name) | is_box(name) RETURN
  depend_on_nothing()
  IF entry = 0 RETURN
  report_variable(name)
  outline_object(entry_object OF entry, kind_of(entry))
  // A TAB is shown by the object that holds its character.
  IF kind_of(entry) = tab_kind DO
  { depend_on_cell(entry_object OF entry)
    outline_words(tab_edges + ((entry_object OF entry) & tab_edge_mask), 1)
    IF is_tab(!(entry_object OF entry)) DO for_each_entry(outline_extent)
  }
  report_end()
}

LET outline_object(descriptor, its_kind) BE
{ LET start, length = address_field OF descriptor, length_field OF descriptor
  IF its_kind >= cell_kind DO
  { TEST its_kind = tab_kind THEN outline_words(descriptor, 1) ELSE outline_integers(descriptor, 1)
    RETURN
  }
  outline_descriptor(descriptor)
  TEST its_kind = list_kind THEN outline_words(start, length)
  ELSE TEST its_kind = word_kind THEN outline_words(start, ((tag_field OF descriptor) + length + 5) / 6)
  ELSE FOR number = 1 TO length DO outline_object(nth(start, its_kind, number), its_kind + 1)
}

LET outline_descriptor(descriptor) BE
{ depend_on_cell(descriptor)
  outline_words(descriptor, 1)
}

// Where an object's characters lie.
LET outline_extent(entry) BE IF kind_of(entry) < cell_kind DO
{ LET descriptor = entry_object OF entry
  outline_descriptor(descriptor)
  IF kind_of(entry) = sentence_kind DO outline_words(address_field OF descriptor, length_field OF descriptor)
}

LET answer_slot(handle, number) BE
{ depend_on_nothing()
  report_variable("")
  for_each_entry(outline_entry)
  report_end()
}

LET outline_entry(entry) BE IF (entry_is_nested OF entry) = 0 DO outline_object(entry_object OF entry, kind_of(entry))

LET answer_listing(number) BE IF number = variable_slots DO answer_variables()
