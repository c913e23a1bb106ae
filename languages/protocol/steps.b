// What a processor says of the step in hand, of its result, and of its errors; see docs/protocol.md.
//
// The processor defines answer_step and answer_result.

MANIFEST
{ question_step = 10
  question_result
  question_scanned_result
  question_error

  extent_tag = -20
  routine_tag = -21
  code_tag = -22
  until_tag = -23
  token_tag = -24
  operand_tag = -25
  target_tag = -26
  fixed_tag = -27
}

// Called at each error of the user's program, handled or not, with the data whole. If the debugger asks what the error
// is, `describe` is given the other arguments, and reports the characters of a message.
LET error_point(describe, first, second, third, fourth, fifth) BE IF question DO
{ UNLESS question = question_error DO answer_question()
  question := 0
  report_value("")
  describe(first, second, third, fourth, fifth)
  stop(0)
}

LET answer_about_step(asked) BE
{ LET unit = "question"
  question_stream := monitor(question_open_service, unit, 1, unit%0)
  TEST asked = question_step THEN answer_step() ELSE answer_result(asked = question_scanned_result)
}

// Adds the next line of the step's source to a string, as far as it fits. False if there is none.
LET read_step_line(string) = VALOF
{ LET length = string%0
  LET count = monitor(question_read_service, question_stream, string, length + 1, longest_question_name - length)
  string%0 := length + count
  RESULTIS count > 0
}

// The next number of the token that answer_step reported.
LET read_token_number() = VALOF
{ LET digits, number = VEC 3, 0
  FOR index = 0 TO monitor(question_read_service, question_stream, digits, 0, 4 * bytesperword) - 2 DO
    number := 10 * number + digits%index - '0'
  RESULTIS number
}

LET report_extent(document, limit) BE report_pair(extent_tag, document, limit)

LET report_routine(routine) BE report_pair(routine_tag, routine, 0)

LET report_code(first, limit) BE report_pair(code_tag, first, limit)

LET report_until(cell, bound) BE report_pair(until_tag, cell, bound)

LET report_token(first, second) BE report_pair(token_tag, first, second)

// Last in an answer that is the same for every step at this place.
LET report_fixed() BE report_word(fixed_tag)

// These three take the packed characters from vector%first up to vector%limit.
LET report_statement(vector, first, limit) BE report_tagged_bytes(value_tag, vector, first, limit)

LET report_operand(vector, first, limit) BE report_tagged_bytes(operand_tag, vector, first, limit)

LET report_target(vector, first, limit) BE report_tagged_bytes(target_tag, vector, first, limit)

LET report_tagged_bytes(tag, vector, first, limit) BE
{ report_word(tag)
  report_bytes(vector, first, limit - first)
}
