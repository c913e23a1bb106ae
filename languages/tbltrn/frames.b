// Steps and frames. TBLTRN itself needs none of this: it is for the debugger, whose backtrace, `next` and
// `finish` must know which functions' text is being read.

MANIFEST
{ longest_frame_name = 39

  frame_limit = 0       // where its text ends in the buffer
  frame_site            // where the function was called
  frame_name
  frame_size = frame_name + longest_frame_name / bytesperword + 1

  most_frames = 200
}

STATIC { step_name = VEC name_upper }

LET begin_step() BE
{ step_document, step_offset := symbol_place >> offset_bits, symbol_place & offset_mask
  step_depth := device!device_depth + (statement_was_stepped -> within_statement, 0)
  statement_was_stepped := TRUE
  copystring(symbol_name, step_name)
  step_point()
  IF device!device_depth = 0 DO
  { note_line()
    check_line_width()
  }
}

// The outermost is 1.
LET frame_at(depth) = device!device_frames + (depth - 1) * frame_size

// For text that is about to go in at the cursor. A function that comes round again with nothing left of
// its earlier text is the next turn of a loop, and takes over its own frame.
LET enter_frame(function, site) BE
{ LET name = VEC longest_frame_name / bytesperword
  LET frame = ?
  statement_was_stepped := FALSE
  name%0 := min(function%0, longest_frame_name)
  FOR index = 1 TO name%0 DO name%index := function%index
  FOR depth = device!device_depth TO 1 BY -1 DO
  { frame := frame_at(depth)
    UNLESS frame!frame_limit = cursor BREAK
    IF same_name(frame + frame_name, name) DO
    { device!device_depth := depth
      RETURN
    }
  }
  device!device_depth := min(device!device_depth + 1, most_frames)
  frame := frame_at(device!device_depth)
  frame!frame_limit, frame!frame_site := cursor, site
  copystring(name, frame + frame_name)
}

LET leave_finished_frames() BE
  WHILE device!device_depth > 0 & frame_at(device!device_depth)!frame_limit <= cursor DO device!device_depth -:= 1

LET extend_frames() BE
  FOR depth = device!device_depth TO 1 BY -1 DO
  { LET frame = frame_at(depth)
    IF frame!frame_limit >= cursor BREAK
    frame!frame_limit := cursor
  }

LET move_frames(distance) BE
  FOR depth = 1 TO device!device_depth DO
  { LET frame = frame_at(depth)
    frame!frame_limit := min(frame!frame_limit + distance, buffer_size)
  }

// The function whose text is being read, or 0.
LET innermost_function() = device!device_depth = 0 -> 0, frame_at(device!device_depth) + frame_name

LET answer_frames() BE
{ LET place = step_document << offset_bits | step_offset
  FOR depth = device!device_depth TO 1 BY -1 DO
  { report_frame_at(frame_at(depth) + frame_name, place)
    place := frame_at(depth)!frame_site
  }
  report_frame_at("main program", place)
}

LET report_frame_at(name, place) BE
{ report_frame(name)
  report_position(place >> offset_bits, place & offset_mask)
  report_end()
}

// `break NAME` stops wherever that symbol is used, which is not where it is defined. An operator also
// answers to its name when it has a prefix, or has been pre-assembled.
LET answer_step_names() BE
{ LET stem = VEC name_upper
  depend_on_string(step_name)
  depend_on_cell(@symbol_has_prefix)
  depend_on_cell(@symbol_is_code)
  depend_on_cell(@symbol_code)
  IF symbol_has_prefix DO
  { depend_on_cell(@symbol_numerals)
    depend_on_string(symbol_name)
    report_name(stem_of_symbol(stem))
  }
  IF can_be_defined() DO report_note(step_name)
  IF symbol_is_code & is_operator_code(symbol_code) DO report_name(name_in_originals(symbol_code))
  UNLESS can_be_defined() & is_equal_sign(code_ahead()) DO report_name(step_name)
}
