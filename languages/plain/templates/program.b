// Greets the world, and prints some squares.

GET "libhdr"

LET square(number) = number * number

LET start() BE
{ writes("Hello, world*N")
  FOR number = 1 TO 3 DO
    writef("The square of %N is %N*N", number, square(number))
}
