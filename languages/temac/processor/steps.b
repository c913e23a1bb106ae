// The debugger's view of one statement: its words, the objects that they name, and the code that performs it.

MANIFEST { transfer_code = #002000; most_exits = 3 }

LET answer_step() BE
{ LET text, verb = VEC question_name_words, statement_verb OF statement
  LET limit = read_statement(text)
  LET is_temac = text%1 = '**'
  reporting := TRUE
  report_frame("")
  say_name(statement!statement_name)
  report_extent(step_document, step_offset + limit - 1)
  IF is_temac DO blank_out_card_marks(text, limit)
  report_statement(text, 1, is_temac & text%(limit - 1) = '$' -> limit - 1, limit)
  report_operands(text, limit, 0 < verb <= last_coded_verb)
  report_routine(verb = 0 -> statement + statement_body, verbs!verb)
  report_code(statement, end_of_exits(verb))
  report_end()
  report_fixed()
}

// A statement's result is the value of its target.
LET answer_result() BE RETURN

// Reads the cards up to the $, or one card of MAP, and gives the place after the last character.
LET read_statement(text) = VALOF
{ LET at = 1
  text%0 := 0
  WHILE read_step_line(text) DO
  { WHILE at <= text%0 DO
    { IF text%1 = '**' -> text%at = '$', text%at = '*N' RESULTIS text%at = '$' -> at + 1, at
      at +:= 1
    }
  }
  RESULTIS at
}

LET blank_out_card_marks(text, limit) BE
{ LET is_mark = TRUE
  FOR at = 1 TO limit - 1 DO
  { LET character = text%at
    IF character = ' ' DO is_mark := FALSE
    IF is_mark & (character = '**' | character = 'T' | character = 't' | '0' <= character <= '9') DO text%at := ' '
    IF character = '*N' DO text%at, is_mark := ' ', text%(at + 1) = '**'
  }
}

// Each word that names an object is an operand. The target follows TO, INTO or AS; a verb that has none of them
// leaves its result in the cell after the first /.
LET report_operands(text, limit, has_result_cell) BE
{ LET word = VEC 2
  LET at, is_next_target, are_all_targets = 1, FALSE, FALSE
  WHILE at < limit DO
  { LET first = at
    UNTIL at = limit | text%at = ' ' | text%at = '/' | text%at = '$' DO at +:= 1
    word%0, name_place := min(at - first, 7), 1
    FOR index = 1 TO word%0 DO word%index := capitalch(text%(first + index - 1))
    IF compstring(word, "INTO") = 0 DO are_all_targets := TRUE
    TEST compstring(word, "TO") = 0 | compstring(word, "AS") = 0
    THEN is_next_target := TRUE
    ELSE UNLESS at = first | next_name(word) = 0 DO
    { TEST is_next_target | are_all_targets THEN report_target(text, first, at) ELSE report_operand(text, first, at)
      is_next_target := FALSE
    }
    IF text%at = '/' & has_result_cell DO are_all_targets := TRUE
    at +:= 1
  }
}

// The exits are transfers. So is the guard before a statement that ends in .EX, which is not one of them.
LET end_of_exits(verb) = VALOF
{ LET at = exits_of(statement)
  FOR count = 1 TO verbs!verb = exit_to -> statement!exit_count, most_exits DO
  { UNLESS !at >> 18 = transfer_code BREAK
    IF is_statement(at + 1) & (statement_remote OF (at + 1)) ~= 0 BREAK
    at +:= 1
  }
  RESULTIS at
}

// ---- Error exits

LET describe_error_exit() BE
{ reporting := TRUE
  say_string("statement ")
  say_name(statement!statement_name)
  say_string(" takes its error exit")
  IF (statement_verb OF statement) > last_coded_verb RETURN
  say_string(", with DBUG ")
  say_number(link!dbug, 1)
  say_string(": ")
  say_meaning(link!dbug)
}
