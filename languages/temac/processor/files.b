// The statements that read and write: READ, WRITE, OPEN, CLOSE, REW, WEF, BSR and BSF.

MANIFEST
{ never_opened = 0
  open_unused
  open_used
  closed
  unloaded

  // The options of OPEN and CLOSE.
  rewinding = 1
  marking = 2
  unloading = 4
}

STATIC
{ areas_left = 0                // of the statement's areas
  area_place                    // the next cell of the current one
  area_room = 0
}

// Reads the statement's file. The RUNLOG is always ready, as it is for DISP.
LET fetch_file() BE
{ file := parameter()
  IF file!medium = printer_medium RETURN
  UNLESS file!file_state = open_unused | file!file_state = open_used DO abandon_file("it is not open")
  file!file_state := open_used
}

// Whether any cell of the statement's areas is left.
LET has_area() = VALOF
{ IF area_room = 0 & areas_left > 0 DO
  { area_place := fetch_area()
    area_room, areas_left := parameter(), areas_left - 1
    UNLESS mailbox < area_place <= storage_limit - area_room DO abandon("names cells that are outside the program")
  }
  RESULTIS area_room > 0
}

LET next_in_area() = VALOF
{ area_place, area_room := area_place + 1, area_room - 1
  RESULTIS area_place - 1
}

LET deliver(cell) BE IF has_area() DO !next_in_area() := cell

// After a bad record the tape goes back, so that the next READ accepts it.
LET read() BE
{ LET offset, blocks, is_bad = ?, ?, FALSE
  fetch_file()
  IF file!medium = printer_medium DO abandon_file("it is the RUNLOG")
  begin_reading()
  offset, blocks, areas_left := offset_in_file(), file!blocks_passed, parameter()
  WHILE has_area() DO
  { LET block = read_block()
    IF block = bad_block DO is_bad := TRUE
    IF block = file_mark DO outcome, areas_left, area_room := negative_exit, 0, 0
  }
  file!error_reported := is_bad -> ~file!error_reported, FALSE
  IF file!error_reported DO
  { go_to_offset(offset, blocks)
    outcome := error_exit
    error_point(describe_error_exit)
  }
}

LET write() BE
{ LET length = ?
  fetch_file()
  areas_left, length := parameter(), 6 * parameter()
  UNLESS file!medium = printer_medium DO
  { begin_writing()
    line_stream := file!stream
    file!frames_passed +:= length
  }
  IF file!medium = image_medium DO put_length(length)
  WHILE has_area() DO put_cell(!next_in_area())
  TEST file!medium = image_medium THEN put_length(length) ELSE end_line()
  line_stream := output_stream
}

LET open() BE
{ file := parameter()
  IF file!medium = printer_medium RETURN
  IF file!file_state = unloaded DO abandon_file("it has been unloaded")
  IF file!file_state = never_opened DO mount()
  file!file_state := open_unused
  IF parameter() = rewinding DO go_to_load_point()
}

// An output tape starts blank, whatever its file held.
LET mount() BE
{ IF file!medium = reader_medium DO { file!stream := input_stream; RETURN }
  IF by_name(attached_service) = 0 DO
  { begin_failure("opens a file that is not attached: give --attach ")
    say_string(file + file_name)
    end_failure("=FILE")
  }
  UNLESS (file_is_output OF file) = 0 RETURN
  file!stream := by_name(open_input_service)
  IF file!stream = 0 DO abandon_file("what is attached to it does not exist, or is not a file")
}

LET close() BE
{ file := parameter()
  close_file(parameter())
}

// A tape that was last read or moved is not marked, which would lose the rest of it.
LET close_file(option) BE IF file!file_state = open_unused | file!file_state = open_used DO
{ LET is_blank = (file_is_output OF file) ~= 0 & file!stream = 0
  IF (option & marking) ~= 0 & (is_blank | file!writing & file!file_state = open_used) DO write_mark()
  IF (option & rewinding) ~= 0 & file!medium ~= reader_medium DO go_to_load_point()
  file!file_state := (option & unloading) = 0 -> closed, unloaded
}

LET close_all_files() BE FOR index = 0 TO (decrement_field OF (link + file_table)) - 1 DO
{ file := nth_file(index)
  close_file(marking)
}

LET nth_file(index) = (address_field OF (link + file_table)) + index * file_size

// ---- Moving the tape. The RUNLOG has passed no blocks, so it stays where it is.

LET rewind() BE
{ fetch_file()
  go_to_load_point()
}

// The mark is written even past the end of the reel, as there was tape to spare beyond its marker.
LET write_end_of_file() BE
{ fetch_file()
  IF file!medium = printer_medium RETURN
  write_mark()
  IF is_past_end_of_reel() DO outcome := negative_exit
}

LET backspace_record() BE
{ LET offset, blocks = ?, ?
  fetch_file()
  IF file!blocks_passed = 0 RETURN
  back_one_block(FALSE)
  offset, blocks := offset_in_file(), file!blocks_passed
  IF read_block() = file_mark DO outcome := negative_exit
  go_to_offset(offset, blocks)
}

// The first file to be backspaced over is the one whose block or mark was passed last.
LET backspace_file() BE
{ LET marks = ?
  fetch_file()
  IF file!blocks_passed = 0 RETURN
  marks := back_one_block(TRUE) - parameter() + 1
  go_to_load_point()
  WHILE marks > 0 DO IF read_block() = file_mark DO marks -:= 1
}
