// Operands: which components of which object a statement is to work on.
//
// An operand's first parameter is PZE descriptor,form,kind, with two flags in its prefix. The addresses of its pointer
// and its length follow if its form has them, and then those of a character-stream's start and length.

MANIFEST
{ whole_form = 0
  one_form
  left_boundary_form
  sequence_form
  set_form
  descends = SLCT 1:33:0        // the one component that is picked is itself the object
  is_stream = SLCT 1:34:0

  // A selection. For a word or a stream, `base` is a position and `count` is in characters.
  object = 0                    // its descriptor
  kind
  base                          // the object's first component
  count                         // how many are selected
  first                         // the number of the first that is selected
  pointers                      // or, unless this is 0, the number of each
  role
  heeds_omission
  parent                        // the descriptor of the object that it is a component of, or 0
  selection_size
}

STATIC
{ source = VEC selection_size
  target = VEC selection_size   // also the comparand
  auxiliary = VEC selection_size
  span_start                    // the characters of one word of a selection
  span_length
  result_list                   // a descriptor, or 0
}

LET fetch_source() BE fetch(source, source_role, TRUE)

LET fetch_target() BE fetch(target, target_role, FALSE)

// The cell that an operand of one cell stands for.
LET fetch_cell(its_role) = VALOF
{ fetch(auxiliary, its_role, FALSE)
  RESULTIS auxiliary!base
}

// Reads an operand from the calling sequence, or refuses the statement if its data is not there.
LET fetch(selection, its_role, heeding) BE
{ LET head = next_parameter
  LET form = tag_field OF head
  selection!role, selection!heeds_omission, selection!parent := its_role, heeding, 0
  select_whole(selection, parameter(), decrement_field OF head, object_unobtainable)
  TEST form = set_form THEN select_set(selection) ELSE UNLESS form = whole_form DO select_run(selection, form)
  UNLESS (descends OF head) = 0 DO
  { selection!parent := selection!object
    select_whole(selection, component(selection, 1), selection!kind + 1, component_unobtainable)
  }
  UNLESS (is_stream OF head) = 0 DO select_stream(selection)
  IF heeding & selection!kind <= sentence_kind & first_present(selection, 1, 1) = 0 DO reject(selection, object_omitted)
}

LET reject(selection, reason) BE refuse(selection!role + reason)

// A cell has no descriptor: it is its own one component.
LET select_whole(selection, descriptor, its_kind, if_missing) BE
{ selection!object, selection!kind, selection!first, selection!pointers := descriptor, its_kind, 1, 0
  IF its_kind = cell_kind DO { selection!base, selection!count := descriptor, 1; RETURN }
  IF !descriptor = 0 | (unset_flag OF descriptor) ~= 0 DO reject(selection, if_missing)
  IF selection!heeds_omission & (omit_flag OF descriptor) ~= 0 DO reject(selection, object_omitted)
  selection!base := its_kind = word_kind -> position_in(descriptor), address_field OF descriptor
  selection!count := length_field OF descriptor
  IF selection!count = 0 DO reject(selection, object_empty)
}

LET checked_pointer(selection, pointer, limit) = VALOF
{ IF pointer <= 0 DO reject(selection, pointer_not_positive)
  IF pointer > limit DO reject(selection, pointer_too_large)
  RESULTIS pointer
}

LET select_run(selection, form) BE
{ LET pointer = checked_pointer(selection, !parameter(), selection!count)
  LET rest = selection!count - pointer + 1
  LET length = form = one_form -> 1, form = left_boundary_form -> rest, !parameter()
  UNLESS 0 < length <= rest DO reject(selection, bad_sequence_length)
  selection!first, selection!count := pointer, length
}

LET select_set(selection) BE
{ LET set = parameter()
  LET length, numbers = !parameter(), address_field OF set
  UNLESS 0 < length <= (length_field OF set) DO reject(selection, bad_set_length)
  FOR index = 0 TO length - 1 DO checked_pointer(selection, numbers!index, selection!count)
  selection!pointers, selection!count := numbers, length
}

// A stream may run on past its word or list, into whatever lies next in storage.
LET select_stream(selection) BE
{ LET origin = text_start(selection)
  LET room = 6 * storage_limit - origin
  LET start = checked_pointer(selection, !parameter(), selection!kind = list_kind -> text_length(selection), room)
  LET length = !parameter()
  IF length <= 0 DO reject(selection, object_empty)
  IF length > room - start + 1 DO reject(selection, bad_sequence_length)
  selection!kind, selection!base, selection!count := word_kind, origin + start - 1, length
}

// ---- The components of a selection, counted from 1

// A component's position number in the whole object.
LET number_of(selection, index) =
  selection!pointers = 0 -> selection!first + index - 1, selection!pointers!(index - 1)

// Its descriptor, or the cell itself.
LET component(selection, index) = nth(selection!base, selection!kind, number_of(selection, index))

LET nth(components, its_kind, number) = components + (its_kind = paragraph_kind -> 2 * number - 2, number - 1)

LET is_present(descriptor) = (length_field OF descriptor) > 0 & (omit_flag OF descriptor) = 0

// Searching from `index` by `direction`, the first component that is neither empty nor omitted; or 0.
LET first_present(selection, index, direction) = VALOF
{ WHILE 0 < index <= selection!count DO
  { IF is_present(component(selection, index)) RESULTIS component(selection, index)
    index +:= direction
  }
  RESULTIS 0
}

// The characters of a word, a stream, or a run of cells.
LET text_start(selection) = selection!kind = word_kind -> selection!base, 6 * component(selection, 1)

LET text_length(selection) = selection!kind = word_kind -> selection!count, 6 * selection!count

// A word or a stream counts as a sentence of one word.
LET words_in(selection) = selection!kind = word_kind -> 1, selection!count

// Sets the span to one of those words. False if it is to be skipped.
LET find_span(selection, index) = VALOF
{ LET word = ?
  IF selection!kind = word_kind DO
  { span_start, span_length := selection!base, selection!count
    RESULTIS TRUE
  }
  word := component(selection, index)
  span_start, span_length := position_in(word), length_field OF word
  RESULTIS selection!heeds_omission -> is_present(word), span_length > 0
}

// Where work in a list begins: at the position in a TAB cell, which must be from `low` to `high`.
LET position_within(selection, tab, low, high) = VALOF
{ LET position = position_in(tab)
  UNLESS low <= position <= high & is_tab(!tab) DO reject(selection, pointer_too_large)
  RESULTIS position
}

// ---- The result list

LET fetch_result_list() BE
{ result_list := parameter()
  IF result_list ~= 0 & !result_list = 0 DO refuse(result_list_unobtainable)
}

// Counts one more result, and keeps it if there is a list.
LET add_result(value) BE
{ IF result_list ~= 0 & result = (length_field OF result_list) DO refuse(result_list_full)
  result +:= 1
  replace_result(value)
}

LET replace_result(value) BE
  UNLESS result_list = 0 DO (address_field OF result_list)!(result - 1) := with_dependency(value)
