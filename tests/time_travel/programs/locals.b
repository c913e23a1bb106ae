// Locals that change while their routine waits for another, and one that is left alone during many calls.
GET "libhdr"

STATIC { total = 0; answer = 0 }

LET twice(number) = VALOF
{ total := total + 1
  RESULTIS 2 * number
}

LET raise(pointer) BE
{ !pointer := !pointer + 1
  total := total + 1
  total := total + 1
}

LET descend(depth) BE
{ LET first, second, pointed = depth, 0, 0
  raise(@pointed)
  first, second := twice(first + 1), twice(first)
  IF depth > 0 DO descend(depth - 1)
  raise(@pointed)
  first := first + second
}

LET busy(count) BE FOR index = 1 TO count DO total := twice(index) + twice(count)

LET hold(number) BE
{ LET kept = number + 1
  FOR round = 1 TO 600 DO
  { busy(10)
    IF round = 100 DO kept := twice(kept) - 7
  }
  answer := kept
}

LET start() BE
{ descend(3)
  descend(2)
  descend(1)
  hold(6)
  hold(6)
}
