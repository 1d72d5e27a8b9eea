module lexical;

float a = 2.;                   //! error: needs a digit after its point
float b = 2e-2;                 //! error: `2e` is not a number
int c = 12ab;                   //! error: is not a number
int d = 0x;                     //! error: is not a number
int e = 102b;                   //! error: is not a number
char f = 'ab';                  //! error: more than one character
char g = 'é';                   //! error: not an ASCII character
char h = '\o400';               //! error: does not fit a byte
char i = '\x4';                 //! error: takes 2 hexadecimal digits
char j = '\B0101';              //! error: takes 8 binary digits
char *k = "a\qb";               //! error: unknown escape `\q`
int l = 1 @ 2;                  //! error: `@`
int fine1, fine2;
char m = '';                    //! error: no character
int fine3, fine4;
char *n = "no end;              //! error: unclosed string
int fine5, fine6;
int o; #import "stdio.ih"       //! error: must start a line
/* /* */                        //! error: unclosed `/*`
