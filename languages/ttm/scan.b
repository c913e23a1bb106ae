// The processing algorithm: the scan of the program string.
//
// An unfinished call stays to the left of the scan position as it was written, and the parameter
// roll says where it starts and where each of its parameters does.

MANIFEST
{ // A call on the roll.
  call_outer = 0            // the unfinished call that holds this one, or 0
  call_opener               // its first #
  call_name                 // its name; then each parameter, and at last the word after its >
  call_header
}

STATIC
{ roll; roll_top; roll_limit
  call = 0                  // the innermost unfinished call
}

// The > that balances the < just before `from`, or `limit` if there is none.
EXTERNAL { matching_bracket : "MATCHING" }

// `from` and `to` stand for `scan` and `left`, which are brought up to date for each call.
// The control characters lie on both sides of the digits, and all of them below the letters.
LET scan_program() BE
{ LET from, to = scan, left
  { LET word = !from
    LET character = word & character_mask
    from +:= 1
    IF character <= escape TEST character >= ';'
    THEN
    { IF (character = ';' | character = '>') & call ~= 0 DO
      { LET top = roll_top
        !to := word | not_text
        to +:= 1
        IF top >= roll_limit DO roll_overflow(from, to)
        !top, roll_top := to, top + 1
        IF character = ';' LOOP
        scan, left := from, to
        perform_call()
        from, to := scan, left
        LOOP
      }
      IF character = '<' DO
      { LET count = matching_bracket(from, program_end) - from
        move_words(from, to, count)
        from, to := from + count + 1, to + count
        IF from <= program_end LOOP
        warn_at(word, "the program ends inside this bracket, which lacks its >")
        BREAK
      }
      IF character = escape DO
      { IF from = program_end BREAK
        word, from := !from, from + 1
      }
    }
    ELSE IF character <= '#' DO
    { IF character = '#' DO
      { LET opener = to
        UNLESS (!from & character_mask) = '<' DO
        { UNLESS (!from & character_mask) = '#' & (from!1 & character_mask) = '<' GOTO ordinary
          !to := word
          from, to := from + 1, to + 1
        }
        to!0, to!1 := word, '<'
        from, to := from + 1, to + 2
        { LET opened = roll_top
          IF opened >= roll_limit DO roll_overflow(from, opener)
          opened!call_outer, opened!call_opener, opened!call_name := call, opener, to
          call, roll_top := opened, opened + call_header
        }
        LOOP
      }
      IF character = end_of_line | character = '*P' LOOP
      IF from > program_end BREAK
    }
ordinary:
    !to := word
    to +:= 1
  } REPEAT
  scan, left := program_end, to
}

LET roll_overflow(from, to) BE
{ scan, call_limit := from, to
  error("Parm Roll Overflow")
}

// Deletes the unfinished calls and all that is still to be scanned. The value so far stays.
LET discard_program() BE
{ discard_calls()
  scan := program_end
}

LET discard_calls() BE
{ UNLESS call = 0 DO left := roll!call_opener
  call, roll_top, interruptions := 0, roll, interruptions + 1
  enter_main_program()
}
