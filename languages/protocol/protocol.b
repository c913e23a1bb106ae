// Where a language processor meets the debugger; see docs/protocol.md.
//
// The processor defines the routines that answer_question calls.

MANIFEST
{ protocol_version = 2          // the debugger finds this among the symbols

  question_frames = 1
  question_variables
  question_value
  question_assign
  question_step_names
  question_outline
  question_slots
  question_listing
  question_inner_frames
  question_print = 20

  question_open_service = 3
  question_get_service = 6
  question_read_service = 8

  within_statement = 1 << 30    // added to step_depth, where a statement takes several steps

  longest_question_name = 255
  question_name_words = longest_question_name / 4
}

STATIC
{ step_document = 1     // the monitor's document in which the step was written
  step_offset = 0       // its place there, in characters from 0
  step_depth = 0        // 0 in the main program
  question = 0          // set only by the debugger, and only in a throwaway copy of the machine
  question_stream = 0
  is_printing = FALSE   // whether a value is asked for once, to be shown, and so may come with more beside it
  step_failed = FALSE   // whether the run's failure is to be shown at the step
}

// Called just before each language step, with the three step cells set.
LET step_point() BE IF question DO answer_question()

// Called when the run is about to end or to wait for a command, with the data whole and the cells
// left at the last step.
LET rest_point() BE IF question DO answer_question()

// Ends the run in a failure, which Retrace shows with the line that the step cells name.
LET fail_at_step(message) BE
{ step_failed := TRUE
  fail(message)
}

// The debugger keeps the storage that an assignment changed, so this leaves its own cells as it
// found them, and reads the question without the library's streams.
LET answer_question() BE
{ LET asked = question
  LET name = VEC question_name_words + 1     // with room for the end of the line
  question := 0
  SWITCHON asked INTO
  { CASE question_frames:     answer_frames(); ENDCASE
    CASE question_variables:  IF read_question_name(name) DO answer_variables(question_number(name, 0)); ENDCASE
    CASE question_print:      is_printing := TRUE
    CASE question_value:      IF read_question_name(name) DO answer_value(name); ENDCASE
    CASE question_outline:    IF read_question_name(name) DO answer_outline_question(name); ENDCASE
    CASE question_slots:      IF read_question_name(name) DO answer_slots_question(name); ENDCASE
    CASE question_listing:    IF read_question_name(name) DO answer_listing(question_number(name, 0)); ENDCASE
    CASE question_inner_frames:
                              IF read_question_name(name) DO frames_left := question_number(name, 0)
                              answer_frames(); ENDCASE
    CASE question_assign:     IF read_question_name(name) DO answer_assign(name); ENDCASE
    CASE question_step_names: answer_step_names(); ENDCASE
    CASE question_step: CASE question_result: CASE question_scanned_result:
                              answer_about_step(asked); ENDCASE
    DEFAULT:                  report_error("this language cannot answer that question")
  }
  question_stream := 0
  stop(0)
}

// Reads the question's first line into a string. Reports an error, and is false, if it does not fit.
LET read_question_name(name) = VALOF
{ LET unit = "question"
  LET length = ?
  question_stream := monitor(question_open_service, unit, 1, unit%0)
  length := monitor(question_read_service, question_stream, name, 1, longest_question_name + 1)
  IF length > 0 & name%length = '*N' DO length := length - 1
  IF length > longest_question_name DO
  { report_error("the debugger takes names of up to 255 characters")
    RESULTIS FALSE
  }
  name%0 := length
  RESULTIS TRUE
}

// One of the numbers on a line, which has a blank between each two. The first is at place 0.
LET question_number(line, place) = VALOF
{ LET number = 0
  FOR index = 1 TO line%0 TEST line%index = ' '
  THEN place := place - 1
  ELSE IF place = 0 DO number := 10 * number + line%index - '0'
  RESULTIS number
}

// The next character of the value to be assigned, or endstreamch.
LET question_character() =
  question_stream = 0 -> endstreamch, monitor(question_get_service, question_stream)
