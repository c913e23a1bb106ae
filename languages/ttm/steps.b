// The debugger's view of one call: its parameters, the routine that performs it, and its value.

MANIFEST { longest_value_shown = 10_000 }

STATIC
{ last_value = 0            // where the value of the last call was put, to be scanned
  interruptions = 0         // errors and breaks so far: a call that one of them cuts short has no value
}

LET answer_step() BE
{ LET opener, function = call!call_opener, function_named(0)
  LET closer = !(left - 1) & ~not_text
  LET is_string = function = 0 | function!entry_routine = 0
  LET is_expanded = is_string & parameter!0 - opener = active_opener_length
  report_frame("")
  report_text(parameter!0, limit_of(0))
  FOR number = 1 TO parameter_count DO
  { report_word(variable_tag)
    report_value("")
    report_text(parameter!number, limit_of(number))
    report_end()
  }
  IF closer > character_mask DO report_extent(document_of(closer), offset_of(closer) + 1)
  report_routine(function = 0 -> retrieve_function, is_string -> expand, function!entry_routine)
  IF is_expanded DO
  { drop_last_line_ends()
    report_until(@scan, scan)
  }
  report_token(opener - program_start, program_end - scan)
  report_token(interruptions, 0)
  report_end()
}

// The scanner only copies, so a value is still where it was put when the next call is met. Once it has been scanned,
// what it came to starts where the call stood, and is followed by what the scanner has made of the text after it.
LET answer_result(is_scanned) BE
{ LET opener = program_start + read_token_number()
  LET value_limit = program_end - read_token_number()
  LET first, limit = last_value, value_limit
  UNLESS read_token_number() = interruptions RETURN
  IF is_scanned DO first, limit := opener, left - scanned_length(value_limit, scan)
  IF first > limit RETURN
  report_value("")
  report_text(first, min(limit, first + longest_value_shown))
  IF limit > first + longest_value_shown DO report_string("...")
}

// How many characters the scanner makes of a text in which it performs no call.
LET scanned_length(from, limit) = VALOF
{ LET length = 0
  WHILE from < limit DO
  { LET character = character_at(from)
    from +:= 1
    SWITCHON character INTO
    { CASE '<':
      { LET count = matching_bracket(from, program_end) - from
        from, length := from + count + 1, length + count
        ENDCASE
      }
      CASE '#':
        IF character_at(from) = '<' DO from, length := from + 1, length + 1
        length +:= 1
        ENDCASE
      CASE escape:
        IF from < limit DO from, length := from + 1, length + 1
        ENDCASE
      CASE end_of_line: CASE '*P':
        ENDCASE
      DEFAULT:
        length +:= 1
    }
  }
  RESULTIS length
}
