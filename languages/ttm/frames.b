// The debugger's view of the calls: the backtrace, and the names at which `break` stops.

// Unfinished calls and expansions, merged by where they started in the program string. A call is
// shown at its own #; an expansion, like a routine in any language, at the call that it is making.
LET answer_frames() BE
{ LET unfinished, limit, active = call, left, expansion
  LET site = 0
  { UNTIL unfinished = 0 | unfinished ~= call & unfinished!call_opener < active!expansion_start DO
    { LET opener = unfinished!call_opener
      site := !opener
      report_call(opener, limit, site, unfinished = call -> "call", "unfinished call")
      report_internal()
      report_end()
      unfinished, limit := unfinished!call_outer, opener
    }
    IF active = main_expansion BREAK
    report_call(active + expansion_call, active + expansion_call + active!expansion_kept, site, "expansion")
    report_end()
    site, active := active!expansion_site, active!expansion_outer
  } REPEAT
  report_frame("main program")
  report_site(site)
  report_end()
}

LET report_site(site) BE
  TEST site = 0
  THEN report_position(step_document, step_offset)
  ELSE report_position(document_of(site), offset_of(site))

// Opens a frame for the text of a call, in which the delimiters are negative.
LET report_call(opener, limit, site, kind) BE
{ LET first = opener + (character_at(opener + 1) = '#' -> active_opener_length + 1, active_opener_length)
  LET delimiter = next_delimiter(first, limit)
  LET number = 0
  report_frame("")
  report_excerpt(first, delimiter)
  report_note(kind)
  report_site(site)
  WHILE delimiter < limit & (!delimiter & character_mask) = ';' DO
  { first, number := delimiter + 1, number + 1
    delimiter := next_delimiter(first, limit)
    report_variable("")
    report_number(number)
    report_value("")
    report_excerpt(first, delimiter)
    report_cells(first, delimiter - first)
    report_end()
  }
}

LET next_delimiter(place, limit) = VALOF
{ WHILE place < limit & !place >= 0 DO place +:= 1
  RESULTIS place
}

// A built-in function answers to its name in either case.
LET answer_step_names() BE
{ LET function = ?
  depend_on_cell(@call)
  IF call = 0 RETURN
  function := function_named(0)
  depend_on_cell(@parameter)
  depend_on(parameter, 2)
  depend_on(parameter!0, limit_of(0) - parameter!0)
  depend_on_search(function)
  report_name("")
  report_excerpt(parameter!0, limit_of(0))
  IF function = 0 | function!entry_routine = 0 RETURN
  report_name("")
  FOR place = parameter!0 TO limit_of(0) - 1 DO
  { LET character = character_at(place)
    report_character(character = lower_case(character) -> capitalch(character), lower_case(character))
  }
}
