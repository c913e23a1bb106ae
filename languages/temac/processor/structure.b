// The structural statements, which change descriptors and move no data: SEG, SEL, COL, OMT, INC, MTY and REF.

MANIFEST
{ beginning_wanted = 0          // REF's types
  end_wanted
  length_wanted
}

STATIC
{ alphabet
  staged                        // the next free word, and the next to be taken back, of the staging area
  unstaged
}

// ---- The variable that is being formed

// Reads the target, which need have no value yet. If it is a component, its object grows to hold it.
LET fetch_variable() BE
{ LET head = next_parameter
  LET variable, its_kind = parameter(), decrement_field OF head
  target!role := target_role
  UNLESS (descends OF head) = 0 DO
  { LET number = checked_pointer(target, !parameter(), variable!capacity)
    !variable := (address_field OF variable) | max(number, length_field OF variable) << 18
    variable, its_kind := nth(address_field OF variable, its_kind, number), its_kind + 1
  }
  target!object, target!kind := variable, its_kind
}

// Leaves a paragraph, sentence or master-block with no components. Lists keep their cells, which their own names
// still stand for.
LET empty(variable, its_kind) BE
{ LET components = address_field OF variable
  UNLESS its_kind = master_kind DO FOR number = 1 TO length_field OF variable DO
    TEST its_kind = paragraph_kind
    THEN empty(nth(components, its_kind, number), sentence_kind)
    ELSE components!(number - 1) := 0
  !variable := components
}

// The descriptor for one more component, or a refusal with `if_full`.
LET add_component(variable, its_kind, if_full) = VALOF
{ LET length = (length_field OF variable) + 1
  IF length > variable!capacity DO refuse(if_full)
  length_field OF variable := length
  RESULTIS nth(address_field OF variable, its_kind, length)
}

// ---- SEG

LET categories_of(code) = address_field OF (alphabet + code)

LET boundaries_at(position) =
  categories_of(character_at(position)) & (word_boundary | sentence_boundary | paragraph_boundary)

LET segment() BE
{ LET tab = parameter()
  LET limit, sentence, ends = ?, 0, paragraph_boundary
  alphabet := parameter()
  fetch_result_list()
  fetch_source()
  source_place := text_start(source)
  limit := source_place + text_length(source)
  IF source!kind ~= word_kind & !tab ~= 0 DO
  { IF !tab < 0 DO refuse(tab_negative)
    source_place := position_within(source, tab, source_place, limit)
  }
  fetch_variable()
  source_tab, source_left, direction := tab, 1, 1
  empty(target!object, target!kind)
  IF target!kind = sentence_kind DO ends := paragraph_boundary | sentence_boundary
  WHILE source_place < limit DO
  { LET boundaries = boundaries_at(source_place)
    IF boundaries = 0 DO { sentence := add_word(sentence, limit); LOOP }
    source_place +:= 1
    IF result > 0 & (boundaries & ends) ~= 0 DO { source_left := limit - source_place; RETURN }
    UNLESS boundaries = word_boundary DO sentence := 0
  }
  IF result = 0 DO refuse(source_ended)
  link!dbug := source_ended
}

// Adds the word that begins at source_place to a sentence, or to a new one if that is 0, and gives the sentence.
LET add_word(sentence, limit) = VALOF
{ LET start, word = source_place, ?
  TEST target!kind = sentence_kind
  THEN { sentence := target!object
         word := add_component(sentence, sentence_kind, target_full)
         result +:= 1
       }
  ELSE { IF sentence = 0 DO
         { sentence := add_component(target!object, paragraph_kind, target_full)
           empty(sentence, sentence_kind)
           add_result(0)
         }
         word := add_component(sentence, sentence_kind, target_component_full)
         replace_result(length_field OF sentence)
       }
  limit := min(limit, start + longest_word)
  source_place +:= 1 REPEATWHILE source_place < limit & boundaries_at(source_place) = 0
  !word := as_tab(start) | with_dependency(source_place - start) << 18
  RESULTIS sentence
}

// ---- SEL and COL. The target may be one of the sources, so descriptors wait in the storage above the deck.

LET select() BE
{ LET selected = 0
  staged := mailbox!mailbox_free
  fetch_source()
  IF source!kind = word_kind | source!kind >= list_kind DO
  { LET descriptor = describe_source()
    fetch_variable()
    !(target!object), result := descriptor, 1
    RETURN
  }
  FOR index = 1 TO source!count DO IF is_present(component(source, index)) DO
  { TEST source!kind = paragraph_kind
    THEN stage_sentence(component(source, index))
    ELSE stage(!component(source, index))
    selected +:= 1
  }
  fill_target(selected)
}

LET collect() BE
{ LET sources = parameter()
  staged := mailbox!mailbox_free
  FOR index = 1 TO sources DO
  { fetch_source()
    TEST source!kind = sentence_kind THEN stage_sentence(source!object) ELSE stage(describe_source())
  }
  fill_target(sources)
}

// A descriptor for a word, or for a run of cells.
LET describe_source() = VALOF
{ LET shown = source!kind = list_kind -> tag_field OF (source!object), shown_as_numbers
  RESULTIS source!kind = word_kind -> !(source!object), component(source, 1) | shown << 15 | source!count << 18
}

LET stage(word) BE
{ IF staged >= storage_limit DO abandon("has no room to work in: the program fills all of storage")
  !staged := word
  staged +:= 1
}

LET stage_sentence(sentence) BE
{ stage(length_field OF sentence)
  FOR index = 0 TO (length_field OF sentence) - 1 DO stage((address_field OF sentence)!index)
}

LET unstage() = VALOF
{ unstaged +:= 1
  RESULTIS !(unstaged - 1)
}

LET fill_target(components) BE
{ fetch_variable()
  unstaged := mailbox!mailbox_free
  empty(target!object, target!kind)
  FOR index = 1 TO components DO
  { LET added = add_component(target!object, target!kind, target_full)
    TEST target!kind = paragraph_kind THEN fill_sentence(added) ELSE !added := unstage()
    result := index
  }
}

LET fill_sentence(sentence) BE
{ empty(sentence, sentence_kind)
  FOR index = 1 TO unstage() DO
  { LET word = add_component(sentence, sentence_kind, target_component_full)
    !word := unstage()
  }
}

// ---- OMT, INC and MTY

LET omit() BE flag_operand(1)

LET include() BE flag_operand(0)

// An object of which some part is included is no longer omitted as a whole.
LET flag_operand(flag) BE
{ LET is_whole = (tag_field OF next_parameter) = whole_form | (descends OF next_parameter) ~= 0
  fetch(source, source_role, FALSE)
  TEST is_whole
  THEN flag_all(source!object, source!kind, flag)
  ELSE FOR index = 1 TO source!count DO flag_all(component(source, index), source!kind + 1, flag)
  IF flag = 0 DO
  { omit_flag OF (source!object) := 0
    UNLESS source!parent = 0 DO omit_flag OF (source!parent) := 0
  }
}

// The components are flagged too, since they may be referred to by names of their own.
LET flag_all(descriptor, its_kind, flag) BE UNLESS !descriptor = 0 DO
{ omit_flag OF descriptor := flag
  IF its_kind < word_kind DO FOR number = 1 TO length_field OF descriptor DO
    flag_all(nth(address_field OF descriptor, its_kind, number), its_kind + 1, flag)
}

LET make_empty() BE
{ fetch_variable()
  UNLESS (omit_flag OF (target!object)) = 0 DO refuse(source_role + object_omitted)
  empty(target!object, target!kind)
}

// ---- REF

LET refer() BE
{ LET wanted = parameter()
  result_cell := fetch_cell(target_role)
  fetch_source()
  result := wanted = length_wanted -> source!count, edge_of_source(wanted = end_wanted)
}

// Goes down through the first or last components to a character or a cell.
LET edge_of_source(at_end) = VALOF
{ LET index = at_end -> source!count, 1
  LET inner = ?
  IF source!kind = word_kind RESULTIS as_tab(source!base + index - 1)
  IF source!kind >= list_kind RESULTIS component(source, index)
  inner := first_present(source, index, at_end -> -1, 1)
  IF inner = 0 DO reject(source, component_unobtainable)
  select_whole(source, inner, source!kind + 1, component_unobtainable)
} REPEAT
