// The operands that the debugger asks about, written as in a statement (3.3.3).

MANIFEST { longest_asked_set = 20 }

STATIC
{ found                         // the descriptor or cell that a question names
  found_kind
  found_set                     // unless this is 0, only the components with these numbers are meant
  found_count
  name_place                    // the next character of the question
  asked_part                    // a descriptor for a sequence or a character-stream
  asked_set = VEC longest_asked_set - 1
}

LET is_separator(character) = character = ' ' | character = '(' | character = ')' | character = ','

LET is_sign(character) = character = '+' | character = '-' | character = '**'

// Passes separators, and says whether anything follows them.
LET has_more(name) = VALOF
{ WHILE name_place <= name%0 & is_separator(name%name_place) DO name_place +:= 1
  RESULTIS name_place <= name%0
}

// Passes a character if it is the next but for blanks.
LET takes_mark(name, character) = VALOF
{ WHILE name_place <= name%0 & name%name_place = ' ' DO name_place +:= 1
  UNLESS name_place <= name%0 & name%name_place = character RESULTIS FALSE
  name_place +:= 1
  RESULTIS TRUE
}

// The directory's entry for the next word of the question, or 0. If the word is a number, result2 has it.
LET next_name(name) = VALOF
{ LET packed, length, number, radix = 0, 0, 0, takes_mark(name, '=') -> 8, 10
  UNTIL name_place > name%0 | is_separator(name%name_place) | is_sign(name%name_place) DO
  { LET code = encoded(name%name_place)
    packed, length, name_place := packed << 6 | code, length + 1, name_place + 1
    number := code >= radix | number < 0 | length > 6 -> -1, radix * number + code
  }
  FOR blank = length + 1 TO 6 DO packed := packed << 6 | bcd_blank
  result2 := length = 0 -> -1, number
  RESULTIS length > 6 -> 0, entry_where(is_named, packed)
}

LET refuse_question(message) BE
{ report_error(message)
  stop(0)
}

LET next_product(name) = VALOF
{ LET entry = next_name(name)
  LET number = result2
  IF entry = 0 -> number < 0, kind_of(entry) < cell_kind DO refuse_question("a pointer or a length is a number or a cell")
  UNLESS entry = 0 DO number := !(entry_object OF entry)
  RESULTIS takes_mark(name, '**') -> number * next_product(name), number
}

// A pointer or a length, which must be from 1 to `most`. Unlike a statement, a question may do sums there.
LET next_count(name, most) = VALOF
{ LET sum = ?
  has_more(name)
  sum := next_product(name)
  { TEST takes_mark(name, '+') THEN sum +:= next_product(name)
    ELSE TEST takes_mark(name, '-') THEN sum -:= next_product(name) ELSE BREAK
  } REPEAT
  UNLESS 0 < sum <= most DO refuse_question("the object has no such component")
  RESULTIS sum
}

LET component_count() = found_kind = word_kind | found_kind >= cell_kind -> 0, length_field OF found

LET begins_with(name, keyword) = VALOF
{ UNLESS name%0 > 4 & (name%4 = ' ' | name%4 = ',') RESULTIS FALSE
  FOR index = 1 TO 3 UNLESS encoded(name%index) = encoded(keyword%index) RESULTIS FALSE
  name_place := 5
  RESULTIS TRUE
}

// False if there is no such object. Arithmetic on a cell is none: the debugger does that itself.
LET look_up(name) = VALOF
{ LET entry, length = ?, 0
  name_place, found_set := 1, 0
  IF begins_with(name, "SEQ") | begins_with(name, "SET") DO length := next_count(name, address_mask)
  begins_with(name, "ONE")
  has_more(name)
  entry := next_name(name)
  IF entry = 0 RESULTIS FALSE
  found, found_kind := entry_object OF entry, kind_of(entry)
  IF name_place <= name%0 & is_sign(name%name_place) RESULTIS select_address(name)
  TEST length = 0 THEN select_components(name)
  ELSE TEST encoded(name%3) = bcd_t THEN select_asked_set(name, length) ELSE select_sequence(name, length)
  IF has_more(name) DO refuse_question("there is more here than one operand")
  RESULTIS TRUE
}

// LIST+2, which is MAP's address of the third cell.
LET select_address(name) = VALOF
{ UNLESS found_kind = list_kind & takes_mark(name, '+') RESULTIS FALSE
  found, found_kind := (address_field OF found) + next_count(name, component_count() - 1), cell_kind
  RESULTIS ~has_more(name)
}

// Each pointer picks a component. Two numbers after a word or a list are a stream's start and length.
LET select_components(name) BE WHILE has_more(name) DO
{ LET place = name_place
  IF (found_kind = word_kind | found_kind = list_kind) & name%(place - 1) ~= '(' DO
  { LET size = (found_kind = word_kind -> 1, 6) * (length_field OF found)
    LET start = (found_kind = word_kind -> position_in(found), 6 * (address_field OF found)) - 1
    LET first = next_count(name, size)
    IF has_more(name) DO
    { asked_part := as_tab(start + first) | next_count(name, size + 1 - first) << 18
      found, found_kind := @asked_part, word_kind
      RETURN
    }
    name_place := place
  }
  found := nth_of(found, found_kind, next_count(name, component_count()))
  found_kind +:= 1
}

LET select_sequence(name, length) BE
{ LET first = nth_of(found, found_kind, next_count(name, component_count() + 1 - length))
  asked_part := first | (tag_field OF found) << 15 | length << 18
  found := @asked_part
}

// The pointer-set is a list's name, or numbers.
LET select_asked_set(name, length) BE
{ LET place, list = ?, ?
  has_more(name)
  place, found_count := name_place, length
  list := next_name(name)
  TEST list ~= 0 & kind_of(list) = list_kind
  THEN { found_set := address_field OF (entry_object OF list)
         IF length > (length_field OF (entry_object OF list)) DO refuse_question("the pointer-set is too short")
         FOR index = 0 TO length - 1 UNLESS 0 < found_set!index <= component_count() DO
           refuse_question("the object has no such component")
       }
  ELSE { IF length > longest_asked_set DO refuse_question("put more than 20 pointers in a list")
         found_set, name_place := asked_set, place
         FOR index = 0 TO length - 1 DO asked_set!index := next_count(name, component_count())
       }
}

LET report_set() BE
{ report_value("")
  FOR index = 0 TO found_count - 1 DO
  { IF index > 0 DO say_string(found_kind = paragraph_kind | found_kind = master_kind -> " / ", " ")
    say_object(nth_of(found, found_kind, found_set!index), found_kind + 1)
  }
  FOR index = 0 TO found_count - 1 DO report_storage(nth_of(found, found_kind, found_set!index), found_kind + 1)
}
