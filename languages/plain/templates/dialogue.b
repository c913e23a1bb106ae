// Asks for a name, and greets it.

GET "libhdr"

LET start() BE
{ LET character = 0
  writes("What is your name?*N")
  character := rdch()
  writes("Hello, ")
  UNTIL character = '*N' | character = endstreamch DO
  { wrch(character)
    character := rdch()
  }
  newline()
}
