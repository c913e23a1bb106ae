// Library operations. The form of the file is in library_file.b.

MANIFEST
{ longest_qualifier = 8
  longest_member = 20
  most_qualifiers = 10
  qualifier_words = longest_qualifier / bytesperword + 1
  program_name_words = (longest_qualifier + longest_member + 2) / bytesperword + 1
}

STATIC
{ qualifiers = VEC most_qualifiers * qualifier_words    // BCPL strings, one after another
  qualifier_count = 0
  program_name = VEC program_name_words                 // the complete name being looked for
}

// STORE
LET store_program() BE
{ IF find_complete_name() DO error("Name Already on Library")
  // The first writing only measures, so that an error leaves the library as it was.
  write_program(0)
  IF library_length + library_written > largest_library DO error("No Space on Library")
  { LET stream = open_output("library", TRUE)
    write_program(stream)
    commit_library(stream)
  }
  forget_copy(program_name)
}

LET write_program(stream) BE
{ begin_program(stream, program_name)
  FOR number = 2 TO parameter_count DO write_stored_string(stream, string_named(number))
}

// DELETE
LET delete_program() BE
{ UNLESS find_complete_name() DO error("Name Not on Library")
  IF has_changed_since_copy(program_name) DO error("Program Changed on Library")
  remove_stored_program(program_name)
  forget_copy(program_name)
}

// COPY
LET copy_program() BE
{ UNLESS find_program(1) DO error("Name Not on Library")
  copy_found_program()
}

LET copy_found_program() BE
{ note_copy(program_name)
  define_stored_strings()
}

// NAMES, with a parameter
LET names_in_library() BE
{ LET value, count = left, 0
  UNLESS find_program(1) DO error("Name Not on Library")
  WHILE next_stored_string() DO
  { IF count > 0 DO gather_character(',')
    count +:= 1
    gather_field(';')
    skip_library_line()
  }
  give_gathered(value)
}

// PDF
LET test_program_defined() BE choose(find_program(1), 2)

// LIBS
LET declare_qualifiers() BE
{ IF parameter_count > most_qualifiers DO error("Too Many Lib Names")
  FOR number = 1 TO parameter_count DO IF length_of(number) > longest_qualifier DO error("Lib Name Too Long")
  qualifier_count := 0
  FOR number = 1 TO parameter_count DO IF length_of(number) > 0 DO
  { LET qualifier = qualifiers + qualifier_count * qualifier_words
    qualifier%0 := 0
    add_text(qualifier, parameter!number, limit_of(number))
    qualifier_count +:= 1
  }
}

// The function that the call names is not defined, so it is looked for in the library.
LET retrieve_function() = VALOF
{ IF is_attached("library") & name_fault(0) = 0 & find_program(0) DO copy_found_program()
  IF function_named(0) = 0 DO error("Function Not Defined")
  RESULTIS function_named(0)
}

// ---- Names

LET is_complete_name(number) = character_at(parameter!number) = '&'

// What is wrong with a parameter as a program's name, or 0.
LET name_fault(number) = VALOF
{ LET member, limit = parameter!number, limit_of(number)
  LET wrong_format = "Wrong Name Format"
  FOR place = member TO limit - 1 DO IF character_at(place) < ' ' RESULTIS wrong_format
  IF is_complete_name(number) DO
  { LET qualifier = member + 1
    UNTIL member = limit | character_at(member) = '.' DO member +:= 1
    IF member = limit | member = qualifier RESULTIS wrong_format
    IF member - qualifier > longest_qualifier RESULTIS "Lib Name Too Long"
    member +:= 1
  }
  RESULTIS 1 <= limit - member <= longest_member -> 0, wrong_format
}

// As find_program, for a function that is about to change the library.
LET find_complete_name() = VALOF
{ UNLESS is_complete_name(1) | ~is_attached("library") DO error("Wrong Name Format")
  reserve_library()
  RESULTIS find_program(1)
}

// Whether the library has the program that a parameter names. If so, its strings are next to be read.
LET find_program(number) = VALOF
{ open_library()
  UNLESS name_fault(number) = 0 DO error(name_fault(number))
  IF is_complete_name(number) RESULTIS find_qualified(0, number)
  FOR index = 0 TO qualifier_count - 1 DO
    IF find_qualified(qualifiers + index * qualifier_words, number) RESULTIS TRUE
  RESULTIS find_qualified("SYSLIB", number)
}

LET find_qualified(qualifier, number) = VALOF
{ program_name%0 := 0
  UNLESS qualifier = 0 DO
  { add_character(program_name, '&')
    add_string(program_name, qualifier)
    add_character(program_name, '.')
  }
  add_text(program_name, parameter!number, limit_of(number))
  RESULTIS find_stored_program(program_name)
}
