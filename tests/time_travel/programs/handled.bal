LOW      START 0
         USING LOW,0
         DC    A(0,BEGIN)
         ORG   LOW+104
         DC    A(0,HANDLER)
         ORG   LOW+512
BEGIN    SR    2,2
         D     2,NOUGHT
         AP    TOTAL,TEXT
         LPSW  WAIT
HANDLER  LPSW  40
         DS    0D
WAIT     DC    X'00020000',A(0)
NOUGHT   DC    F'0'
TOTAL    DC    PL2'0'
TEXT     DC    C'  '
         END
