* Types a line on the console of a bare System/360.
IMAGE    START 0
         USING IMAGE,0
         DC    F'0',A(BEGIN)      the PSW that starts it
         ORG   IMAGE+72
         DC    A(TYPE)            the channel address word
         ORG   IMAGE+256
BEGIN    SIO   X'01F'
BUSY     TIO   X'01F'
         BNZ   BUSY
         LPSW  STOP
STOP     DC    0D'0',X'0002000000000000'
TYPE     CCW   X'09',TEXT,X'20',L'TEXT
TEXT     DC    C'HELLO, WORLD'
         END
