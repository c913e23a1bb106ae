// The dictionary. A name can have two meanings at once: as an address label, and as anything else.

MANIFEST
{ entry_chain = 0       // the next in its bucket
  entry_older
  entry_newer
  entry_number          // entries are numbered as they are made
  entry_is_ordered      // whether it is in the ordered portion, which dumps list first
  entry_code            // the meaning that is not an address
  entry_value           // an operator's value, or the list of a constant, a pattern or a function
  entry_address         // the labelled table entry, `unassigned`, or 0 if the name is not a label
  entry_sets            // under DUP, how many sets hold the labelled entry,
  entry_set_length      // and how long each is
  entry_references      // a list of what waits for an unassigned label
  entry_name            // a string

  unassigned = -1
  sign_bit = ~maxint

  bucket_mask = 511
  longest_name = 200
  name_upper = longest_name / bytesperword
}

STATIC
{ buckets = VEC bucket_mask
  oldest_entry
  newest_entry
  entries_made
  original_entries      // those with a higher number are the user's
  dictionary_is_ordered // BOD
}

LET start_dictionary() BE
{ LET original = originals
  UNTIL oldest_entry = 0 DO remove_entry(oldest_entry)
  entries_made := 0
  UNTIL original!original_name = 0 DO
  { enter_original(original!original_name, original!original_code)
    original +:= original_size
  }
  append_word(enter_original("NEG", code_constant) + entry_value, sign_bit)
  original_entries := entries_made
}

LET enter_original(name, code) = VALOF
{ LET entry = make_entry(name)
  entry!entry_code, entry!entry_is_ordered := code, TRUE
  RESULTIS entry
}

// ---- Names

LET name_of(entry) = entry + entry_name

LET same_name(name, other) = VALOF
{ FOR index = 0 TO name%0 UNLESS name%index = other%index RESULTIS FALSE
  RESULTIS TRUE
}

LET bucket_of(name) = VALOF
{ LET hash = 0
  FOR index = 1 TO name%0 DO hash := (31 * hash + name%index) & bucket_mask
  RESULTIS buckets + hash
}

LET find_entry(name) = VALOF
{ LET entry = !bucket_of(name)
  UNTIL entry = 0 | same_name(name, name_of(entry)) DO entry := entry!entry_chain
  RESULTIS entry
}

// The entry of a name, which is made if there is none. The caller gives it a meaning, or tidies it.
LET entry_for(name) = VALOF
{ LET entry = find_entry(name)
  RESULTIS entry = 0 -> make_entry(name), entry
}

LET entry_size(name) = entry_name + name%0 / bytesperword + 1

LET make_entry(name) = VALOF
{ LET entry, bucket = allocate(entry_size(name)), bucket_of(name)
  copystring(name, name_of(entry))
  entries_made +:= 1
  entry!entry_number, entry!entry_chain, entry!entry_older := entries_made, !bucket, newest_entry
  TEST newest_entry = 0 THEN oldest_entry := entry ELSE newest_entry!entry_newer := entry
  !bucket, newest_entry := entry, entry
  RESULTIS entry
}

LET remove_entry(entry) BE
{ LET link, older, newer = bucket_of(name_of(entry)), entry!entry_older, entry!entry_newer
  forget_meaning(entry)
  forget_label(entry)
  UNTIL !link = entry DO link := !link + entry_chain
  !link := entry!entry_chain
  TEST older = 0 THEN oldest_entry := newer ELSE older!entry_newer := newer
  TEST newer = 0 THEN newest_entry := older ELSE newer!entry_older := older
  release(entry, entry_size(name_of(entry)))
}

// Removes an entry that has lost both its meanings.
LET remove_if_unused(entry) BE IF entry!entry_code = code_undefined & entry!entry_address = 0 DO remove_entry(entry)

// Calls a routine for each entry, oldest first. The routine may remove the entry.
LET for_each_entry(routine, first, second) BE
{ LET entry = oldest_entry
  UNTIL entry = 0 DO
  { LET newer = entry!entry_newer
    routine(entry, first, second)
    entry := newer
  }
}

// ---- Meanings

LET has_list(code) = code = code_constant | code = code_pattern | code = code_function

LET is_label(entry) = entry = 0 -> FALSE, entry!entry_address ~= 0

LET forget_meaning(entry) BE
{ IF has_list(entry!entry_code) DO discard_list(@entry!entry_value)
  entry!entry_code, entry!entry_value := code_undefined, 0
}

LET forget_label(entry) BE
{ discard_list(@entry!entry_references)
  entry!entry_address := 0
}

// A list is copied, so that the entry owns one that is no larger than it need be.
LET give_meaning(entry, code, value) BE
{ LET copy = 0
  TEST has_list(code) THEN append_list(@copy, value) ELSE copy := value
  forget_meaning(entry)
  entry!entry_code, entry!entry_value := code, copy
}

LET expunge_meaning(entry) BE
{ forget_meaning(entry)
  remove_if_unused(entry)
}

LET expunge_label(entry) BE
{ forget_label(entry)
  remove_if_unused(entry)
}
