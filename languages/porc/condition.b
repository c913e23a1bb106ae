// IF and IFN, and the templates that they match.

LET do_if() BE IF condition_holds() DO condition_is_met := TRUE

LET do_if_not() BE
{ check_negation()
  UNLESS condition_holds() DO condition_is_met := TRUE
}

// Reads the condition, leaving the statement that depends on it.
LET condition_holds() = VALOF
{ LET source, other = VEC span_upper, VEC span_upper
  LET is_negated, is_numeric, relation = ?, ?, ?
  skip_blanks(statement)
  is_negated := take_if(statement, '#')
  is_numeric := take_source(source)
  relation := take_relation()
  IF relation = 0 DO
  { LET exists = is_numeric -> integer_of(source) ~= 0, ~is_empty(source)
    RESULTIS is_negated -> ~exists, exists
  }
  IF is_negated DO reject("# before the source tests only that it is null; use IFN")
  skip_blanks(statement)
  IF (relation = '=' | relation = '#') & take_if(statement, '(') DO
  { take_template(other)
    RESULTIS satisfies(relation, (matches(source, other) -> 0, 1))
  }
  IF take_compared(other) DO is_numeric := TRUE
  RESULTIS satisfies(relation, (is_numeric -> integer_of(source) - integer_of(other), compare_spans(source, other)))
}

// Besides an address, the source may be a form of A; E, the number of the last verb's message; or S, which says
// whether a SELECT has left a list. The result is true if it is to be compared as an integer.
LET take_source(source) = VALOF
{ IF starts_address(statement) RESULTIS take_compared(source)
  IF take_if(statement, 'A') DO
  { take_argument(source)
    UNLESS at_end_of_source() DO reject_source()
    RESULTIS FALSE
  }
  TEST take_if(statement, 'E') THEN numeral(verb_message, source)
  ELSE TEST take_if(statement, 'S') THEN numeral((has_select_list -> 1, 0), source)
  ELSE reject_source()
  UNLESS at_end_of_source() DO reject_source()
  RESULTIS TRUE
}

LET reject_source() BE reject("IF tests an address or a form of A")

// A relation needs no blank before it.
LET at_end_of_source() = at_end_of_word(statement) | is_relation(peek(statement))

LET is_relation(character) = VALOF SWITCHON character INTO
{ CASE '=': CASE '#': CASE '<': CASE '>': CASE '[': CASE ']': RESULTIS TRUE
  DEFAULT:                                                    RESULTIS FALSE
}

// An operand; true if it is a counter or a bit.
LET take_compared(value) = VALOF
{ LET place, first = VEC place_upper, ?
  UNLESS starts_address(statement) DO
  { expect_operand(value, "the value to compare with")
    check_compared(value)
    RESULTIS FALSE
  }
  first := statement!span_first
  UNLESS take_address(statement, place) & at_end_of_source() DO reject_word_at(statement, first)
  place_value(place, value)
  RESULTIS place!place_area = 0
}

// The relation's character, or 0 if the test has none.
LET take_relation() = VALOF
{ skip_blanks(statement)
  UNLESS is_relation(peek(statement)) RESULTIS 0
  IF peek_ahead(statement, 1) = '=' DO reject("the relations are = # < > [ (at most) and ] (at least)")
  RESULTIS take(statement)
}

// Whether a relation holds between two things whose difference has this sign.
LET satisfies(relation, order) = VALOF SWITCHON relation INTO
{ CASE '=': RESULTIS order = 0
  CASE '#': RESULTIS order ~= 0
  CASE '<': RESULTIS order < 0
  CASE '>': RESULTIS order > 0
  CASE '[': RESULTIS order <= 0
  DEFAULT:  RESULTIS order >= 0
}

// ---- Templates

// What follows the (. A template that is addressed ends with its own ).
LET take_template(template) BE
{ LET place = VEC place_upper
  IF take_address(statement, place) DO
  { take_if(statement, ')')
    IF peek(place_value(place, template)) = '(' DO take(template)
    IF peek_last(template) = ')' DO template!span_limit -:= 1
    RETURN
  }
  copy_span(template, statement)
  UNTIL peek(statement) = ')' & (span_length(statement) = 1 | is_blank(peek_ahead(statement, 1))) DO
    IF take(statement) = endstreamch DO reject("the template needs a ) after it")
  template!span_limit := statement!span_first
  take(statement)
  check_template(template)
}

// nN, nA and nX match n digits, letters or characters, and any number of them if n is 0. Other characters, and
// those in quotes, match themselves. reached!i says that the template so far can match the first i characters,
// so that no template makes the search back up.
LET matches(data, template) = VALOF
{ LET length = span_length(data)
  LET reached, answer = allocate(length + 1), ?
  LET field, literal = VEC span_upper, VEC span_upper
  reached!0 := TRUE
  UNTIL is_empty(template) DO
  { LET count = take_digits(copy_span(field, template))
    LET class = capitalch(take(field))
    TEST is_digit(peek(template)) & (class = 'N' | class = 'A' | class = 'X')
    THEN
    { copy_span(template, field)
      IF count = 0 FOR index = 1 TO length IF reached!(index - 1) & is_of_class(peek_ahead(data, index - 1), class) DO
        reached!index := TRUE
      FOR matched = 1 TO min(count, length + 1) DO match_one(data, reached, class, 0)
    }
    ELSE
    { LET character = take(template)
      TEST (character = '*'' | character = '"') & take_until(copy_span(field, template), character, literal)
      THEN
      { copy_span(template, field)
        UNTIL is_empty(literal) DO match_one(data, reached, 0, take(literal))
      }
      ELSE match_one(data, reached, 0, character)
    }
  }
  answer := reached!length
  freevec(reached)
  RESULTIS answer
}

// Moves every match on by a character of the class, or if that is 0 by the one that is given.
LET match_one(data, reached, class, wanted) BE
{ FOR index = span_length(data) TO 1 BY -1 DO
  { LET character = peek_ahead(data, index - 1)
    reached!index := FALSE
    IF reached!(index - 1) & (class -> is_of_class(character, class), character = wanted) DO reached!index := TRUE
  }
  reached!0 := FALSE
}

LET is_of_class(character, class) = class = 'N' -> is_digit(character), class = 'A' -> is_letter(character), TRUE
