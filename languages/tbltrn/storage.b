// Storage. As in the original's array MASTER, the table and the dictionary draw on one allowance.

MANIFEST
{ largest_master = 100_000      // so that a subscript has at most five digits
  least_storage = 10_000        // for the buffers, the original dictionary and a little more

  // A list is a vector that grows. The empty list may be 0.
  list_length = 0
  list_room
  list_items
}

STATIC { master_size; dictionary_words; least_excess }

// The table has its whole allowance from the start, so that its entries never move.
LET divide_storage() BE
{ master_size := min(largest_master, maxvec() / 2)
  table := getvec(master_size)
}

LET excess() = master_size - table_length - dictionary_words

LET allocate(size) = VALOF
{ LET vector = size > excess() -> 0, getvec(size - 1)
  IF vector = 0 DO abandon_assembly("the dictionary is full; XSY and XAD remove symbols that are no longer needed")
  clear_words(vector, size)
  dictionary_words +:= size
  least_excess := min(least_excess, excess())
  RESULTIS vector
}

LET release(vector, size) BE
{ freevec(vector)
  dictionary_words -:= size
}

// ---- Lists. Those routines that may move one take the address of the cell that points to it.

LET length_of(list) = list = 0 -> 0, list!list_length

LET items_of(list) = list + list_items

LET end_of(list) = items_of(list) + length_of(list)

LET words_in_list(list) = list = 0 -> 0, list_items + list!list_room

// Adds words of zero to the end, and gives the address of the first.
LET lengthen(cell, count) = VALOF
{ LET length = length_of(!cell)
  IF !cell = 0 | length + count > (!cell)!list_room DO
  { LET room = length + count + length / 4
    LET list = allocate(list_items + room)
    copy_words(items_of(!cell), items_of(list), length)
    list!list_room := room
    discard_list(cell)
    !cell := list
  }
  (!cell)!list_length := length + count
  clear_words(items_of(!cell) + length, count)
  RESULTIS items_of(!cell) + length
}

LET append_word(cell, word) BE !lengthen(cell, 1) := word

LET append_words(cell, words, count) BE IF count > 0 DO copy_words(words, lengthen(cell, count), count)

LET append_list(cell, list) BE append_words(cell, items_of(list), length_of(list))

LET discard_list(cell) BE UNLESS !cell = 0 DO
{ release(!cell, words_in_list(!cell))
  !cell := 0
}
