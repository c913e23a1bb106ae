//HELLO    JOB
//RUN      EXEC PGM=ASSIST
//SYSPRINT DD   SYSOUT=*
//SYSIN    DD   *
* Adds up the numbers on the data cards, and prints their sum.
HELLO    CSECT
         USING HELLO,15
NEXT     XREAD CARD,80
         BNZ   DONE               the cards have run out
         PACK  AMOUNT,DIGITS
         AP    TOTAL,AMOUNT
         B     NEXT
DONE     ED    SHOWN,TOTAL
         XPRNT LINE,L'LINE+L'SHOWN
         BR    14
*
CARD     DS    0CL80
DIGITS   DS    ZL3
         DS    CL77
AMOUNT   DS    PL2
TOTAL    DC    PL3'0'
LINE     DC    C' THE SUM IS'
SHOWN    DC    X'402020202120'
         END   HELLO
/*
//FT05F001 DD   *
019
023
/*
//
