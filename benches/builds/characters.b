// Prints each line ten times, a character at a time.
GET "libhdr"

LET start() = VALOF
{ LET line = VEC 100
  LET length = 0
  { LET ch = rdch()
    IF ch = endstreamch RESULTIS 0
    line!length := ch
    length := length + 1
    IF ch = '*n' DO
    { FOR copy = 1 TO 10 DO FOR i = 0 TO length - 1 DO wrch(line!i)
      length := 0
    }
  } REPEAT
}
