* Greets the world, and prints the sum of two decimal numbers.
HELLO    CSECT
         USING HELLO,15
         XPRNT GREETING,L'GREETING
         ZAP   TOTAL,FIRST
         AP    TOTAL,SECOND
         ED    SHOWN,TOTAL
         XPRNT LINE,L'LINE+L'SHOWN
         BR    14
*
FIRST    DC    PL3'19'
SECOND   DC    PL3'23'
TOTAL    DS    PL3
GREETING DC    C' HELLO, WORLD'
LINE     DC    C' THE SUM IS'
SHOWN    DC    X'402020202120'
         END   HELLO
