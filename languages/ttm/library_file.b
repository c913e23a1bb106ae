// The library's file, which is text:
//
//     TTM LIBRARY
//     &QUALIFIER.MEMBER
//     =name;segments;text          for each string of that program
//
// `segments` is two hexadecimal digits. \xHH is the character with that code, and \mHH is a mark.

MANIFEST { largest_library = 16_000_000 }

STATIC
{ library_heading = "TTM LIBRARY"
  library_stream = 0        // stays 0 while there is no file
  library_length
  library_written
  library_line = VEC string_words
}

LET open_library() BE
{ UNLESS is_attached("library") DO error("No Library")
  UNLESS library_stream = 0 DO monitor(close_service, library_stream)
  library_stream := open_input("library")
  library_length := library_stream = 0 -> 0, stream_length(library_stream)
  IF library_length > 0 & ~(read_library_piece() & is_library_line(library_heading)) DO error("Incorrect Library")
}

// Waits until no other run is changing the library. It is read afresh afterward.
LET reserve_library() BE
{ LET unit = "library"
  monitor(reserve_service, unit, 1, unit%0)
}

// ---- Reading

// Reads the rest of the line, or as much of it as a string holds. False at the end of the file.
LET read_library_piece() = VALOF
{ library_line%0 := monitor(read_service, library_stream, library_line, 1, character_mask)
  RESULTIS library_line%0 > 0
}

LET piece_ends_line() = library_line%(library_line%0) = end_of_line

LET skip_library_line() BE WHILE read_library_piece() DO IF piece_ends_line() RETURN

LET is_library_line(string) = VALOF
{ UNLESS library_line%0 = string%0 + 1 RESULTIS FALSE
  FOR index = 1 TO string%0 DO UNLESS library_line%index = string%index RESULTIS FALSE
  RESULTIS TRUE
}

LET find_stored_program(name) = VALOF
{ IF library_length = 0 RESULTIS FALSE
  monitor(seek_service, library_stream, library_heading%0 + 1)
  WHILE read_library_piece() DO
  { IF is_library_line(name) RESULTIS TRUE
    UNLESS library_line%1 = '&' | library_line%1 = '=' | library_line%1 = end_of_line DO library_error()
    UNLESS piece_ends_line() DO skip_library_line()
  }
  RESULTIS FALSE
}

LET library_character() = monitor(get_service, library_stream)

// Whether the program has another string, whose name is then next to be read.
LET next_stored_string() = VALOF
{ LET character = ?
  character := library_character() REPEATWHILE character = end_of_line
  UNLESS character = '=' | character = '&' | character = endstreamch DO library_error()
  RESULTIS character = '='
}

LET define_stored_strings() BE WHILE next_stored_string() DO
{ LET name, text, segments, string = left, ?, ?, ?
  gather_field(';')
  text, segments := left, read_code()
  FOR place = name TO text - 1 DO IF !place < 0 DO library_error()
  UNLESS segments <= most_segments & library_character() = ';' DO library_error()
  gather_field(end_of_line)
  string := define_entry(name, text, function_names, text, left)
  string!entry_segments := segments
  link_marks(string)
  left := name
}

// The characters remember their places in the file, so the debugger can step through it.
LET gather_field(ending) BE
{ LET document = monitor(document_service, library_stream)
  { LET origin = written_at(document, monitor(tell_service, library_stream))
    LET character = library_character()
    IF character = ending RETURN
    IF character = end_of_line | character = endstreamch DO library_error()
    gather_character(character = '\' -> read_escape(origin), origin + character)
  } REPEAT
}

LET read_escape(origin) = VALOF
{ LET kind = library_character()
  LET code = read_code()
  IF kind = 'x' RESULTIS origin + code
  UNLESS kind = 'm' & code <= most_segments DO library_error()
  RESULTIS not_text | code
}

LET read_code() = VALOF
{ LET high = hexadecimal_value(library_character())
  LET low = hexadecimal_value(library_character())
  IF high < 0 | low < 0 DO library_error()
  RESULTIS 16 * high + low
}

LET library_error() BE error("Error on Library")

// ---- Writing. With stream 0 the characters are only counted.

LET put_library(stream, character) BE
{ library_written +:= 1
  UNLESS stream = 0 DO monitor(put_service, stream, character)
}

LET put_library_line(stream, string) BE
{ FOR index = 1 TO string%0 DO put_library(stream, string%index)
  put_library(stream, end_of_line)
}

LET begin_program(stream, name) BE
{ library_written := 0
  IF library_length = 0 DO put_library_line(stream, library_heading)
  put_library_line(stream, name)
}

LET write_stored_string(stream, string) BE
{ put_library(stream, '=')
  write_field(stream, string + entry_name, name_length(string), ';')
  write_code(stream, string!entry_segments)
  put_library(stream, ';')
  write_field(stream, string!entry_text, string!entry_length, end_of_line)
}

LET write_field(stream, text, length, ending) BE
{ FOR index = 0 TO length - 1 DO
  { LET character = character_at(text + index)
    TEST ' ' <= character <= '~' & character ~= '\' & character ~= ending
    THEN put_library(stream, character)
    ELSE
    { put_library(stream, '\')
      put_library(stream, character < 0 -> 'm', 'x')
      write_code(stream, character & character_mask)
    }
  }
  put_library(stream, ending)
}

LET write_code(stream, code) BE
{ LET digits = "0123456789ABCDEF"
  put_library(stream, digits%(1 + code / 16))
  put_library(stream, digits%(1 + code REM 16))
}

// Writes the library again without one program.
LET remove_stored_program(name) BE
{ LET stream = open_output("library", FALSE)
  LET starts_line, keeping = TRUE, TRUE
  monitor(seek_service, library_stream, 0)
  WHILE read_library_piece() DO
  { IF starts_line & library_line%1 = '&' DO keeping := ~is_library_line(name)
    IF keeping DO write_string(stream, library_line)
    starts_line := piece_ends_line()
  }
  commit_library(stream)
}

// A change reaches the file at once, since an error later on must not undo it.
LET commit_library(stream) BE
{ monitor(close_service, stream)
  monitor(commit_service)
}
