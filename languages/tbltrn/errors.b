// Errors and warnings, which go to the teletype. Assembly goes on after them, unless storage is full.

STATIC
{ error_count
  statement_has_error
  has_new_error         // in this line, since its last replacement

  // The last line from which a symbol was read. The device may have moved on, to see whether the
  // statement is continued.
  noted_file
  noted_line
  noted_offset
  noted_serial
  noted_text = VEC line_upper
}

LET note_line() BE UNLESS noted_serial = device!device_line_serial DO
{ noted_file, noted_line := device!device_source!source_name, device!device_line
  noted_offset, noted_serial := device!device_line_offset, device!device_line_serial
  copy_words(device + device_line_text, noted_text, noted_text_words())
}

LET noted_text_words() = (device + device_line_text)%0 / bytesperword + 1

// An error in the symbol in hand.
LET complain(format, a, b) BE complain_of(symbol_name, format, a, b)

LET complain_of(name, format, a, b, c) BE
{ error_count, statement_has_error, has_new_error := error_count + 1, TRUE, TRUE
  error_point(describe_error, name, format, a, b, c)
  begin_message(noted_file, noted_line, noted_column(), "error", name)
  writef(format, a, b, c)
  end_message()
}

LET warn_of(name, format, a) BE
{ begin_message(noted_file, noted_line, noted_column(), "warning", name)
  writef(format, a)
  end_message()
}

// An error in a line that is no longer at hand.
LET complain_at(file, line, name, message) BE
{ error_count +:= 1
  error_point(describe_error, name, "%S", message)
  begin_message(file, line, 1, "error", name)
  writef("%S*N", message)
}

// That of the symbol in hand, or of the function in whose text it stands; or 1, if that is not in the noted line.
LET noted_column() = VALOF
{ LET offset = device!device_depth = 0 -> step_offset, frame_at(1)!frame_site & offset_mask
  RESULTIS 0 <= offset - noted_offset < noted_text%0 -> offset - noted_offset + 1, 1
}

LET begin_message(file, line, column, kind, name) BE
{ selectoutput(stderr)
  writef(line = 0 -> "%S: %$%$%S: ", "%S:%N:%N: %S: ", file, line, column, kind)
  UNLESS name%0 = 0 DO writef("%S: ", name)
}

LET end_message() BE
{ LET function = innermost_function()
  UNLESS function = 0 DO writef(" (in the text of %S)", function)
  newline()
  UNLESS noted_line = 0 DO writef("%I5 | %S*N", noted_line, noted_text)
}

LET abandon_assembly(format, a) BE
{ complain_of(step_name, format, a)
  end_run("the assembly was abandoned, because storage is full")
}
