// Warnings at the forms of Pick's later PROC that are also good PORC, with another meaning.

// Reports the word at the front of a span, once for each line. The run goes on with PORC's meaning.
LET warn_of_dialect(span, advice) BE
{ LET record, line, start = line_record(procedure, current_line), VEC span_upper, span!span_first
  IF record!line_has_warned RETURN
  record!line_has_warned := TRUE
  UNTIL start = 0 | character_at(procedure, start - 1) = '*N' DO start -:= 1
  clear_text(message)
  append_format(message, "%T:%N:%N: warning: ", procedure + item_file, record!line_number, span!span_first - start + 1)
  append_format(message, "%S*N    %P*N", advice, line_text(procedure, current_line, line))
  write_text(error_stream, message)
}

// Whether a span starts with a word such as %1, #2, &1.3 or !1, by which later PROC names an element of a buffer.
LET starts_reference(span) = VALOF
{ LET rest = VEC span_upper
  LET sign = take(copy_span(rest, span))
  UNLESS sign = '%' | sign = '#' | sign = '&' | sign = '!' RESULTIS FALSE
  WHILE peek(rest) = '%' | peek(rest) = '#' DO take(rest)
  UNLESS is_digit(peek(rest)) RESULTIS FALSE
  WHILE is_digit(peek(rest)) | peek(rest) = '.' DO take(rest)
  RESULTIS at_end_of_word(rest)
}

LET check_reference(span) BE IF starts_reference(span) DO
  warn_of_dialect(span, "this is plain text in PORC; write an address, such as @IP1 for %1, @OP1 for #1 or *
                        *@WS1,2 for &1.2")

LET is_quote(character) = character = '"' | character = '*''

// The literal with which IF compares.
LET check_compared(literal) BE
{ LET rest, part = VEC span_upper, VEC span_upper
  check_reference(literal)
  IF is_quote(peek(literal)) & span_length(literal) = 2 & peek_last(literal) = peek(literal) DO
    warn_of_dialect(literal, "PORC compares with the two quotation marks themselves; *
                             *write IF #A to test for null, or IF A for the opposite")
  IF is_quote(peek(literal)) & take_until(after_first(rest, literal, statement), peek(literal), part) DO
    warn_of_dialect(literal, "PORC compares with the quotation marks too, and a literal ends at a blank; *
                             *write the word without them")
  IF take_until(copy_span(rest, literal), ']', part) & span_length(literal) > 1 DO warn_of_choices(literal)
}

// Makes `span` all from the second character of a word to the end of its line.
LET after_first(span, word, line) = set_span(span, word!span_text, word!span_first + 1, line!span_limit)

// A template that is written in the line.
LET check_template(template) BE
{ LET rest, part = VEC span_upper, VEC span_upper
  copy_span(rest, template)
  WHILE take_until(rest, ')', part) IF take_prefix(rest, "](") DO warn_of_choices(template)
}

LET warn_of_choices(span) BE
  warn_of_dialect(span, "PORC compares with one value, of which ] is a part; write an IF for each value")

// The text of H, which is all the rest of the line.
LET check_text() BE
{ LET text, word = VEC span_upper, VEC span_upper
  take_word(copy_span(text, statement), word)
  skip_blanks(text)
  IF is_empty(text) & starts_reference(word) DO
    warn_of_dialect(word, "H and IH take this as plain text in PORC; copy an element with A, or with MOVE and *
                          *an address such as @IP1")
}

// The text of IH.
LET check_input_text() BE
{ LET text = VEC span_upper
  check_text()
  trim_blanks(copy_span(text, statement))
  IF span_is(text, "\") DO
    warn_of_dialect(text, "IH stores the \ itself in PORC, which has no null elements; write IH alone to remove *
                          *the element, or RI and its number to remove the rest too")
}

// What follows IN or IP: PORC takes one character for the prompt, and the rest for a comment.
LET check_prompt() BE
{ LET rest = VEC span_upper
  LET letter = capitalch(peek(statement))
  UNLESS starts_reference(copy_span(rest, statement)) | at_end_of_word(rest) DO take(rest)
  IF (letter = 'B' | letter = 'F' | letter = 'P') & ~at_end_of_word(rest) & ~is_letter(peek(rest)) DO
    warn_of_dialect(statement, "PORC takes this letter for the prompt; write the prompt straight after IP or IN")
  skip_blanks(rest)
  IF starts_reference(rest) DO
    warn_of_dialect(rest, "PORC does not put the input here; move the pointer first, as in SP1, and then write IP")
}

// IFN in an item that is headed PQ, as PROC's are.
LET check_negation() BE
{ LET line = VEC span_upper
  UNLESS procedure!item_is_proc RETURN
  set_span(line, procedure, statement!span_first - 3, statement!span_limit)
  warn_of_dialect(line, "IFN negates the test in PORC, and does not compare numbers; compare with a counter, *
                        *as in IF @WC1 > @IP2, or head the item PQC if negation is meant")
}
