* Prints each card ten times.
LINES    CSECT
         USING LINES,15
NEXT     XREAD CARD,80
         BNZ   DONE
         LA    2,10
AGAIN    XPRNT LINE,81
         BCT   2,AGAIN
         B     NEXT
DONE     BR    14
LINE     DC    C' '
CARD     DS    CL80
         END   LINES
