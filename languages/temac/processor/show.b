// Objects as a TEMAC programmer thinks of them, for the debugger.
//
// The compiler lists every name in a directory. An entry is the name, and then PZE descriptor,nested,kind.

MANIFEST
{ entry_name = 0
  entry_object = SLCT 15:0:1
  entry_is_nested = SLCT 3:15:1 // it is a component of the object before it
  entry_kind = SLCT 15:18:1
  entry_size = 2
}

LET kind_of(entry) = entry_kind OF entry

// The last entry of a deck is PZE first,,limit of its objects, and then PZE next directory,,deck_kind.
LET next_entry(entry) = kind_of(entry) = deck_kind -> entry_object OF entry, entry + entry_size

LET for_each_entry(routine, first_argument, second_argument) BE
{ LET entry = link!directory
  UNTIL entry = 0 DO
  { UNLESS kind_of(entry) = deck_kind DO routine(entry, first_argument, second_argument)
    entry := next_entry(entry)
  }
}

// The first entry that passes a test, or 0.
LET entry_where(test, argument) = VALOF
{ LET entry = link!directory
  UNTIL entry = 0 | kind_of(entry) ~= deck_kind & test(entry, argument) DO entry := next_entry(entry)
  RESULTIS entry
}

LET is_named(entry, name) = entry!entry_name = name

LET describes(entry, descriptor) = (entry_object OF entry) = descriptor

LET begins_at(entry, address) =
  kind_of(entry) = list_kind -> (address_field OF (entry_object OF entry)) = address, describes(entry, address)

LET nth_of(descriptor, its_kind, number) = nth(address_field OF descriptor, its_kind, number)

// ---- Values

// Omitted words and sentences are put in brackets.
LET say_object(descriptor, its_kind) BE TEST its_kind >= cell_kind
  THEN TEST its_kind = tab_kind THEN say_tab(descriptor) ELSE say_number(!descriptor, 1)
  ELSE { LET length, omitted = length_field OF descriptor, (omit_flag OF descriptor) ~= 0
         IF its_kind = word_kind DO
         { IF omitted DO say('[')
           say_characters(position_in(descriptor), length)
           IF omitted DO say(']')
           RETURN
         }
         IF is_text_list(descriptor, its_kind) DO
         { say_characters(6 * (address_field OF descriptor), 6 * length)
           RETURN
         }
         FOR number = 1 TO length DO
         { LET inner = nth_of(descriptor, its_kind, number)
           IF number > 1 DO say_string(its_kind = paragraph_kind | its_kind = master_kind -> " / ", " ")
           TEST its_kind = list_kind & (tag_field OF descriptor) = shown_as_names
           THEN say_symbol(!inner)
           ELSE say_object(inner, its_kind + 1)
         }
       }

LET is_text_list(descriptor, its_kind) = its_kind = list_kind & (tag_field OF descriptor) = shown_as_text

LET say_symbol(address) BE
{ LET entry = address = 0 -> 0, entry_where(begins_at, address)
  TEST is_statement(address)
  THEN say_name(address!statement_name)
  ELSE TEST entry = 0 THEN say_number(address, 1) ELSE say_name(entry!entry_name)
}

// ---- Positions

STATIC
{ holder_word                   // the number of the word that `holds` found, if the holder is a sentence
  holder_start                  // the first position of that word or list
  reach                         // 1 if the place just after a text counts as in it
}

// A TAB cell as "BUFR character 7", "S2 word 3 character 1" or "just before NAME". Any other value is a number.
LET say_tab(cell) BE
{ LET position, entry = position_in(cell), 0
  IF is_tab(!cell) DO FOR attempt = 0 TO 3 DO IF entry = 0 DO
  { reach := attempt / 2
    entry := entry_where(attempt REM 2 = 0 -> list_holds, text_holds, last_passed(cell))
  }
  IF entry = 0 DO { say_number(!cell, 1); RETURN }
  IF position < holder_start DO say_string("just before ")
  say_name(entry!entry_name)
  IF kind_of(entry) = sentence_kind DO { say_string(" word "); say_number(holder_word, 1) }
  IF position >= holder_start DO { say_string(" character "); say_number(position - holder_start + 1, 1) }
  IF !cell < 0 DO say_string(", overflowed")
}

// A TAB cell's position, but the nearest character of its object if it has run off either end.
LET last_passed(cell) = VALOF
{ LET position, edge = position_in(cell), tab_edges!(cell & tab_edge_mask)
  RESULTIS edge = -position & edge < 0 -> position + 1, edge = position | (tag_field OF cell) = 6 -> position - 1, position
}

LET holds(start, length, position) = VALOF
{ holder_start := start
  RESULTIS length > 0 & start <= position < start + length + reach
}

LET list_holds(entry, position) = VALOF
{ LET list = entry_object OF entry
  RESULTIS kind_of(entry) = list_kind & holds(6 * (address_field OF list), 6 * (length_field OF list), position)
}

LET word_holds(word, position) = holds(position_in(word), length_field OF word, position)

LET text_holds(entry, position) = VALOF
{ LET descriptor = entry_object OF entry
  IF kind_of(entry) = sentence_kind DO FOR number = 1 TO length_field OF descriptor DO
  { holder_word := number
    IF word_holds(nth_of(descriptor, sentence_kind, number), position) RESULTIS TRUE
  }
  RESULTIS kind_of(entry) = word_kind & word_holds(descriptor, position)
}

// ---- Marks: the words and TAB cells that lie in a buffer, drawn over its characters

LET mark_entry(entry, start, length) BE UNLESS (entry_is_nested OF entry) ~= 0 & kind_of(entry) < master_kind DO
{ LET descriptor, its_kind = entry_object OF entry, kind_of(entry)
  IF its_kind = tab_kind & !descriptor > 0 & holds(start, length, last_passed(descriptor)) DO
    mark_span(entry, position_in(descriptor) - start, 0, length)
  IF its_kind <= word_kind DO mark_words(entry, descriptor, its_kind, start, length)
}

LET mark_words(entry, descriptor, its_kind, start, length) BE
  FOR number = 1 TO its_kind = word_kind -> 1, length_field OF descriptor DO
  { LET inner = its_kind = word_kind -> descriptor, nth_of(descriptor, its_kind, number)
    TEST its_kind = paragraph_kind
    THEN { holder_word := number; mark_words(entry, inner, sentence_kind, start, length) }
    ELSE IF mark_span(entry, position_in(inner) - start, length_field OF inner, length) DO
         { IF kind_of(entry) = paragraph_kind DO say_subscript(holder_word)
           IF its_kind = sentence_kind DO say_subscript(number)
           UNLESS (omit_flag OF inner) = 0 DO say_string(" omitted")
         }
  }

LET mark_span(entry, offset, span, length) = VALOF
{ UNLESS 0 <= offset & offset + span <= length RESULTIS FALSE
  report_mark(offset, offset + span, "")
  say_name(entry!entry_name)
  RESULTIS TRUE
}

LET say_subscript(number) BE
{ say('(')
  say_number(number, 1)
  say(')')
}

// ---- The meaning of a DBUG code

LET say_meaning(code) BE TEST 0 < code <= 40
  THEN { say_string((TABLE "source: ", "target: ", "comparand: ", "auxiliary: ")!((code - 1) / 10))
         say_string(operand_fault((code - 1) REM 10 + 1))
       }
  ELSE say_string(other_fault(code))

LET operand_fault(reason) = VALOF SWITCHON reason INTO
{ CASE object_unobtainable:    RESULTIS "object unobtainable"
  CASE component_unobtainable: RESULTIS "component unobtainable"
  CASE object_omitted:         RESULTIS "object omitted"
  CASE pointer_not_positive:   RESULTIS "pointer is zero or negative"
  CASE pointer_too_large:      RESULTIS "pointer exceeds the length of the object"
  CASE bad_set_length:         RESULTIS "set length is zero or too large"
  CASE bad_sequence_length:    RESULTIS "sequence length is zero or too large"
  CASE object_empty:           RESULTIS "object length is zero"
  DEFAULT:                     RESULTIS "no such code"
}

LET other_fault(code) = VALOF SWITCHON code INTO
{ CASE 0:                        RESULTIS "no error"
  CASE target_full:              RESULTIS "target object is full"
  CASE target_component_full:    RESULTIS "target component is full"
  CASE result_list_full:         RESULTIS "result list is full"
  CASE result_list_unobtainable: RESULTIS "result list is unobtainable"
  CASE control_unobtainable:     RESULTIS "control string is unobtainable"
  CASE control_incorrect:        RESULTIS "control string is incorrect"
  CASE source_ended:             RESULTIS "end of source stream reached"
  CASE not_a_number:             RESULTIS "non-numeric character, or number too long"
  CASE tab_negative:             RESULTIS "TAB cell negative on entering SEG"
  CASE target_stream_full:       RESULTIS "target stream filled"
  CASE too_many_characters:      RESULTIS "7200 characters moved"
  DEFAULT:                       RESULTIS "no such code"
}
