// What the library's programs held when this run copied them. A run updates a program by COPY, DELETE and STORE,
// so DELETE must not remove what someone else has stored since the COPY.

MANIFEST
{ most_copies = 2000
  checksum_multiplier = 16777619
}

STATIC
{ copied_names = VEC most_copies        // the checksum of each program's name
  copied_texts = VEC most_copies        // and that of its strings
  copy_count = 0                        // when it passes most_copies, the oldest notes give way
}

// These take the name of the program that has just been found.

LET note_copy(name) BE
{ LET index = index_of_copy(name)
  IF index < 0 DO
  { index := copy_count REM most_copies
    copy_count +:= 1
  }
  copied_names!index, copied_texts!index := name_checksum(name), stored_checksum()
}

LET has_changed_since_copy(name) = VALOF
{ LET index = index_of_copy(name)
  RESULTIS index >= 0 & copied_texts!index ~= stored_checksum()
}

LET forget_copy(name) BE
{ LET index = index_of_copy(name)
  IF index >= 0 DO copied_names!index := 0
}

// Negative if there is no note of the program.
LET index_of_copy(name) = VALOF
{ LET wanted = name_checksum(name)
  FOR index = 0 TO min(copy_count, most_copies) - 1 DO IF copied_names!index = wanted RESULTIS index
  RESULTIS -1
}

LET name_checksum(name) = add_to_checksum(1, name)

// The checksum of the strings that are next to be read, which still are afterward.
LET stored_checksum() = VALOF
{ LET start = monitor(tell_service, library_stream)
  LET checksum, starts_line = 1, TRUE
  WHILE read_library_piece() DO
  { IF starts_line & library_line%1 = '&' BREAK
    checksum := add_to_checksum(checksum, library_line)
    starts_line := piece_ends_line()
  }
  monitor(seek_service, library_stream, start)
  RESULTIS checksum
}

// Line ends are left out, since the file's last line may lack one.
LET add_to_checksum(checksum, string) = VALOF
{ FOR index = 1 TO string%0 DO UNLESS string%index = end_of_line DO
    checksum := (checksum NEQV string%index) * checksum_multiplier
  RESULTIS checksum
}
