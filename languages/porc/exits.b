// The U primitive, and the exits STRIP and DISP.

MANIFEST { first_modal_id = 1; exit_count = 4; widest_indent = 255 }

STATIC
{ argument_lines        // how many lines after the U belong to the exit; nowhere if it is to judge for itself
  exit_failure          // a string that says why the exit failed, or 0
}

// The user function table. An exit's modal-id is its place here.
LET user_functions() = TABLE "CP", position_cursor, "CALC", calculate, "STRIP", strip, "DISP", display_data, 0

// U NAME,ARGS,RETS or Uxxxx. The last of the return points that follow the arguments is the normal one,
// and the first is for a failure.
LET do_user_exit() BE
{ LET word, name = VEC span_upper, VEC span_upper
  LET is_symbolic = is_blank(peek(statement))
  LET function, return_points = 0, ?
  take_word(statement, word)
  take_until(word, ',', name)
  TEST is_symbolic
  THEN function := look_up(user_functions(), name)
  ELSE
  { LET number = hexadecimal_value(name) - first_modal_id
    IF span_length(name) = 4 & 0 <= number < exit_count DO function := user_functions()!(2 * number + 1)
  }
  IF function = 0 DO reject("there is no user exit %P; they are CP, CALC, STRIP and DISP, or 0001 to 0004", name)
  argument_lines := is_digit(peek(word)) -> take_digits(word), nowhere
  return_points := take_if(word, ',') -> take_digits(word), 0
  exit_failure := 0
  function()
  IF exit_failure & return_points = 0 DO reject("%S", exit_failure)
  IF return_points TEST exit_failure THEN fail_primitive("%S", exit_failure) ELSE set_outcome(TRUE)
  next_line := current_line + 1 + max(argument_lines, 0) + (exit_failure -> 0, max(return_points - 1, 0))
}

// The manual names both secondary buffers.
LET strip() BE
{ strip_blanks(secondary_output)
  strip_blanks(secondary_input)
}

// U DISP XYNN @DATA @FORMAT
LET display_data() BE
{ LET options, source, data, format = VEC span_upper, VEC place_upper, VEC span_upper, VEC span_upper
  LET rank, number, indent = ?, ?, ?
  take_word(statement, options)
  rank := take_if(options, 'I') -> attribute_level, take_if(options, 'A') -> value_level,
          take_if(options, 'V') -> subvalue_level, take_if(options, 'S') -> element_level, data_level
  number := take_if(options, 'N') -> 0, take_if(options, 'L') -> 1, nowhere
  take_if(options, 'S')
  indent := take_if(options, 'C') -> counter_named_by(options), take_digits(options)
  IF rank = data_level | ~is_empty(options) DO
    reject("DISP takes I, A, V or S; then N or L for numbers; then the indent, as NN, SNN or SCN")
  expect_address(statement, source)
  take_display_format(format)
  IF locate_from_start(source, data) DO display_units(data, rank, number, min(indent, widest_indent), format)
}

LET counter_named_by(options) = VALOF
{ UNLESS is_digit(peek(options)) DO reject("SC needs the number of a work counter")
  RESULTIS counters!(take(options) - '0')
}

// A format has an attribute for each line of the display, which is its caption.
LET take_display_format(format) BE
{ LET place, name = VEC place_upper, VEC span_upper
  set_span(format, item_read, 0, 0)
  TEST starts_address(statement)
  THEN
  { expect_address(statement, place)
    locate_from_start(place, format)
  }
  ELSE IF peek(statement) = '(' DO copy_span(format, statement)
  IF peek(format) = '(' DO
  { begin_search()
    take_item_reference(format, name)
    UNLESS read_item(found_section, name, item_read) DO reject("there is no format item %P", name)
    take_until(whole_span(format, item_read), attribute_mark, name)
  }
}

LET display_units(data, rank, number, indent, format) BE
{ LET text, at = data!span_text, data!span_first
  LET unit, caption, digits = VEC span_upper, VEC span_upper, VEC span_upper
  UNTIL at = nowhere DO
  { LET column = 0
    set_span(unit, text, at, unit_end(text, at, rank))
    at := unit_after(text, unit!span_limit, rank)
    UNLESS number = nowhere DO
    { say("(%N) ", number)
      column := "() "%0 + span_length(numeral(number, digits))
      number +:= 1
    }
    say_blanks(indent - column)
    take_until(format, attribute_mark, caption)
    UNLESS is_empty(caption) DO say("%P ", caption)
    say("%P*N", unit)
  }
}
