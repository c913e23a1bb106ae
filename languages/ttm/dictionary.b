// The dictionary: one hash table of strings, built-in functions and character classes.

MANIFEST
{ entry_next = 0            // in its bucket
  entry_hash
  entry_key                 // the length of its name, plus the kind of name
  entry_routine             // of a built-in function; 0 for a string or a class
  entry_fewest              // the parameters that a built-in function needs
  entry_text
  entry_length
  entry_capacity
  entry_residual            // the residual pointer, counted from the start of the text
  entry_segments            // how many segment numbers have been used
  entry_marked              // the length of the text up to and including its last mark
  entry_later               // the next in a sorted list
  entry_name

  // Kinds of name. A class may have the same name as a function.
  function_names = 0
  class_names = 1 << 24

  bucket_mask = 4095
  // Since the multiplier is more than any character, names this short have a hash to themselves.
  hash_multiplier = 263
  longest_exact_hash = 3

  // A mark is a negative word with its number, and with what entry_marked was before it was
  // reached, so that a call can go from mark to mark and move the text between them at one stroke.
  mark_number_mask = 255
  mark_link_shift = 8
  mark_link_mask = (1 << 23) - 1
  creation_mark = 0
  most_segments = 62

  // Lets a string that is redefined again and again stay where it is.
  spare_capacity = 8
}

STATIC
{ buckets = VEC bucket_mask
  name_hash                 // of the name last looked for
}

// The entry with a name, or 0.
LET find_entry(first, limit, kind) = VALOF
{ LET length = limit - first
  LET hash, entry = 0, ?
  LET place = first
  WHILE place < limit DO hash, place := hash * hash_multiplier + (!place & character_mask), place + 1
  name_hash := hash
  entry := buckets!(hash & bucket_mask)
  UNTIL entry = 0 DO
  { IF entry!entry_hash = hash & entry!entry_key = length + kind DO
      IF length <= longest_exact_hash | same_text(first, entry + entry_name, length) BREAK
    entry := entry!entry_next
  }
  RESULTIS entry
}

LET name_length(entry) = entry!entry_key REM class_names

// Makes a name stand for a copy of a text, which has no marks. An overflow changes nothing.
LET define_entry(name, name_limit, kind, first, limit) = VALOF
{ LET entry = find_entry(name, name_limit, kind)
  LET length = limit - first
  TEST entry = 0
  THEN entry := new_entry(name, name_limit, kind, length)
  ELSE UNLESS length <= entry!entry_capacity <= 2 * (length + spare_capacity) DO
    change_capacity(entry, length + spare_capacity, 0)
  move_words(first, entry!entry_text, length)
  entry!entry_length := length
  entry!entry_routine, entry!entry_residual, entry!entry_segments, entry!entry_marked := 0, 0, 0, 0
  RESULTIS entry
}

// An entry for the name last looked for, with room for `capacity` characters.
LET new_entry(name, name_limit, kind, capacity) = VALOF
{ LET bucket = buckets + (name_hash & bucket_mask)
  LET length = name_limit - name
  LET entry = allocate(entry_name + length)
  LET text = capacity = 0 -> 0, try_to_allocate(capacity)
  IF capacity > 0 & text = 0 DO
  { freevec(entry)
    storage_overflow()
  }
  entry!entry_hash, entry!entry_key := name_hash, length + kind
  entry!entry_text, entry!entry_capacity := text, capacity
  move_words(name, entry + entry_name, length)
  entry!entry_next := !bucket
  !bucket := entry
  RESULTIS entry
}

// Moves a string to a new vector, with its first `kept` characters.
LET change_capacity(entry, capacity, kept) BE
{ LET text = allocate(capacity)
  move_words(entry!entry_text, text, kept)
  free_text(entry)
  entry!entry_text, entry!entry_capacity := text, capacity
}

LET free_text(entry) BE UNLESS entry!entry_capacity = 0 DO freevec(entry!entry_text)

// Erases each name that the call gives. One that is not defined is passed over.
LET erase_entries(kind) BE FOR number = 1 TO parameter_count DO
{ LET entry = find_entry(parameter!number, limit_of(number), kind)
  LET link = buckets + (name_hash & bucket_mask)
  IF entry = 0 LOOP
  UNTIL !link = entry DO link := !link + entry_next
  !link := entry!entry_next
  free_text(entry)
  freevec(entry)
}

// Chains the marks of a string whose text has changed.
LET link_marks(string) BE
{ LET text = string!entry_text
  LET marked = 0
  FOR index = 0 TO string!entry_length - 1 DO IF text!index < 0 DO
  { text!index := not_text | (marked << mark_link_shift) | (text!index & mark_number_mask)
    marked := index + 1
  }
  string!entry_marked := marked
}

// The strings, or the classes, as a list through entry_later with the last name first.
LET entries_from_last(kind) = VALOF
{ LET list = 0
  FOR bucket = 0 TO bucket_mask DO
  { LET entry = buckets!bucket
    UNTIL entry = 0 DO
    { IF entry!entry_routine = 0 & entry!entry_key - name_length(entry) = kind DO
      { entry!entry_later := list
        list := entry
      }
      entry := entry!entry_next
    }
  }
  RESULTIS sort_list(list, entry_later, compare_descending)
}

LET compare_descending(left, right) =
  collate(right + entry_name, name_length(right), left + entry_name, name_length(left))
