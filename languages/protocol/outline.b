// Outlines: how a value follows from storage, so that the debugger can follow it without asking again.
// See docs/protocol.md. The processor defines answer_outline, answer_slot, answer_listing and variable_slots.

MANIFEST
{ depends_tag = -13
  integers_tag = -14
  characters_tag = -15
  bytes_tag = -16
  words_tag = -17
  slots_tag = -18
  slot_tag = -19

  all_variables = 0     // the handle of the slots that hold the variables
}

// ---- Questions

// The empty name stands for all the variables.
LET answer_outline_question(name) BE TEST name%0 > 0 THEN answer_outline(name) ELSE
{ depend_on_nothing()
  report_variable(name)
  outline_slots(all_variables, variable_slots)
  report_end()
}

// The line holds a handle, the first slot and the last.
LET answer_slots_question(line) BE
{ LET handle, first, last = question_number(line, 0), question_number(line, 1), question_number(line, 2)
  FOR number = first TO last DO
  { report_pair(slot_tag, handle, number)
    answer_slot(handle, number)
  }
}

// ---- What the answer depends on

// The answer stands for as long as these words, and the others named, hold what they hold now.
LET depend_on(vector, count) BE report_pair(depends_tag, vector, count)

LET depend_on_cell(cell) BE depend_on(cell, 1)

// For an answer that never changes. One that names no dependence at all is taken to be unable to say.
LET depend_on_nothing() BE depend_on(0, 0)

// The first word comes by itself, since it says how many more there are.
LET depend_on_string(string) BE
{ depend_on_cell(string)
  depend_on(string + 1, string%0 / bytesperword)
}

// `count` packed characters, starting with vector%first.
LET depend_on_bytes(vector, first, count) BE IF count > 0 DO
  depend_on(vector + first / bytesperword, (first REM bytesperword + count - 1) / bytesperword + 1)

// ---- The cells that hold a value, which the debugger reads for itself

// Shown in decimal, with a blank between each two.
LET outline_integers(vector, count) BE report_pair(integers_tag, vector, count)

// A character in the lowest eight bits of each word. Only the processor can show a negative word.
LET outline_characters(vector, count) BE report_pair(characters_tag, vector, count)

// Packed characters, from vector%0.
LET outline_bytes(vector, count) BE report_pair(bytes_tag, vector * bytesperword, count)

// Words that only the processor can show. While they are the same, so is the value.
LET outline_words(vector, count) BE report_pair(words_tag, vector, count)

// A value whose parts are outlined one slot at a time, by answer_slot(handle, number).
LET outline_slots(handle, count) BE report_pair(slots_tag, handle, count)
