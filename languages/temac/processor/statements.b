// The Processor's main loop, and the statements that transfer control.
//
// The deck runs on the machine by itself until it needs the Processor, which it does at the start of every
// statement. The two then change places, each with its own registers.

MANIFEST
{ boxes = 10
  last_coded_verb = 15          // the verbs up to this one set DBUG
  exit_subroutine = statement_body + 1  // EXIT's parameters, after its box
  exit_count
  map_name = #442147606060      // for a run that has come to no TEMAC statement yet
}

STATIC
{ link                          // the communication region
  statement = TABLE 0, map_name, 0, 0
  next_parameter
  outcome                       // which exit the statement is to take
  result                        // a count or a position, for the result cell
  result_cell                   // these three are 0 if the statement has none
  source_tab
  target_tab
  source_place                  // the next characters to be taken and filled
  target_place
  refusal_level
  refusal_label

  doing = 0                     // the DO statement whose object is at work
  box = VEC boxes               // the EXIT statement that each box remembers
  open_box = VEC boxes          // the boxes of the subroutines that have not returned, outermost first
  open_boxes = 0

  // In the order of their numbers in linkage.map.
  verbs = TABLE 0, segment, select, collect, omit, include, make_empty, refer, extract, edit, convert_to_text,
                move, repeat_value, convert_to_cells, test_text, find,
                read, write, open, close, rewind, write_end_of_file, backspace_record, backspace_file,
                display_cell, display_message, display_list, do_statement, exit_to, return_to, finish
}

LET start() BE
{ link := mailbox!mailbox_link
  show_warnings()
  { link()
    serve(storage_size_less(link!(saved_index + 4)))
  } REPEAT
}

// TSX leaves the complement of its own address in the index register.
LET storage_size_less(number) = address_mask + 1 - number & address_mask

// `caller` is the address of the deck's TSX.
LET serve(caller) BE
{ next_parameter := caller + 1
  SWITCHON link!request INTO
  { CASE statement_request:    obey(caller); ENDCASE
    CASE branch_request:       branch(); ENDCASE
    CASE snap_request:         snap(caller); ENDCASE
    CASE pdump_request:        dump(caller); ENDCASE
    CASE dump_request:         dump(caller); finish()
    CASE exit_request:         finish()
    CASE zero_divisor_request: abandon("divides by zero")
    CASE wild_cell_request:    abandon("refers to a cell that is outside the program, or to a dummy list with no value")
    DEFAULT:                   abandon("transfers into data: no statement follows it")
  }
}

LET obey(header) BE
{ LET verb = statement_verb OF header
  statement, next_parameter := header, header + statement_body
  step_offset, step_depth := header!statement_offset, call_depth()
  step_point()
  link!resume_at := next_parameter
  TEST 0 < verb <= last_coded_verb
  THEN obey_coded(verb)
  ELSE { trace(0)
         outcome := normal_exit
         IF verb > 0 DO take_exit(header, verb)
       }
}

LET call_depth() = doing = 0 -> open_boxes, open_boxes + 1

// A verb that goes somewhere else changes resume_at itself.
LET take_exit(header, verb) BE
{ link!resume_at := exits_of(header)
  (verbs!verb)()
  link!resume_at +:= outcome
}

LET exits_of(header) = address_field OF (header + statement_exits)

// Obeys a verb that reports in DBUG and its result cells, whether it succeeds or is refused.
LET obey_coded(verb) BE
{ IF (statement_remote OF statement) ~= 0 & doing = 0 DO abandon("ends in .EX, and only DO can execute it")
  outcome, result, result_cell, source_tab, target_tab := normal_exit, 0, parameter(), 0, 0
  refusal_level, refusal_label := level(), refused
  link!dbug, examined := 0, 0
  (verbs!verb)()
refused:
  UNLESS result_cell = 0 DO !result_cell := with_dependency(result)
  UNLESS source_tab = 0 DO
  { !source_tab := link!dbug = source_ended -> as_final_tab(source_place), as_tab(source_place)
    tab_edges!(source_tab & tab_edge_mask) := source_left = 0 -> source_place * direction, 0
  }
  UNLESS target_tab = 0 DO
  { LET tab = room = 0 & direction > 0 -> as_final_tab(target_place), as_tab(target_place)
    !target_tab := target_overflowed() -> -tab, tab
    tab_edges!(target_tab & tab_edge_mask) := room = 0 -> target_place * direction, 0
  }
  trace(link!dbug)
  link!resume_at := exits_of(doing = 0 -> statement, doing) + outcome
  doing := 0
}

LET target_overflowed() = outcome = error_exit & (link!dbug = target_stream_full | link!dbug = target_full)

// Ends the statement by its error exit.
LET refuse(code) BE
{ link!dbug, outcome := code, error_exit
  error_point(describe_error_exit)
  longjump(refusal_level, refusal_label)
}

// The address in the next word of the calling sequence.
LET parameter() = VALOF
{ next_parameter +:= 1
  RESULTIS address_field OF (next_parameter - 1)
}

LET trace(code) BE IF (statement_traced OF statement) ~= 0 & link!enablt ~= 0 DO
{ say(' ')
  say_cell(statement!statement_name)
  UNLESS code = 0 DO { say(' '); say_number(code, 2) }
  end_line()
}

// ---- DO, EXIT and RETURN

LET do_statement() BE doing, link!resume_at := statement, parameter()

LET exit_to() BE
{ LET number = parameter()
  LET depth = depth_of_box(number)
  // The box's earlier return address is covered up, so that subroutine can no longer return.
  IF depth < open_boxes DO
  { open_boxes -:= 1
    FOR above = depth TO open_boxes - 1 DO open_box!above := open_box!(above + 1)
  }
  open_box!open_boxes := number
  open_boxes +:= 1
  box!number, link!resume_at := statement, parameter()
}

LET return_to() BE
{ LET number = parameter()
  LET choice, caller = parameter(), box!number
  IF caller = 0 DO abandon("returns to a box that no EXIT has used")
  IF choice > caller!exit_count DO abandon("returns to an exit that its EXIT statement does not have")
  open_boxes := depth_of_box(number)
  link!resume_at := exits_of(caller) + choice - 1
}

// open_boxes, if the box is not open.
LET depth_of_box(number) = VALOF
{ FOR depth = 0 TO open_boxes - 1 DO IF open_box!depth = number RESULTIS depth
  RESULTIS open_boxes
}

// ---- BRANL and FINISH

// The accumulator picks a cell of a list. As on the original it may pick one outside the list, but where the
// machine would then have run wild, this stops.
LET branch() BE
{ LET list, index = parameter(), link!saved_ac
  LET destination = !((address_field OF list) + index - 1)
  UNLESS is_statement(destination) | 0 < index <= (length_field OF list) & is_program(destination) DO
  { begin_failure("transfers into data: cell ")
    say_number(index, 1)
    end_failure(" of its list is not the name of a statement")
  }
  link!resume_at := destination
}

LET is_statement(address) = is_program(address) & !address = link!statement_call

LET is_program(address) = VALOF
{ LET entry = link!directory
  UNLESS mailbox < address < link RESULTIS FALSE
  UNTIL entry = 0 DO
  { IF kind_of(entry) = deck_kind & (address_field OF entry) <= address < (decrement_field OF entry) RESULTIS FALSE
    entry := next_entry(entry)
  }
  RESULTIS TRUE
}

LET finish() BE
{ close_all_files()
  come_to_rest()
  stop(0)
}

LET come_to_rest() BE
{ step_depth := call_depth()
  rest_point()
}
