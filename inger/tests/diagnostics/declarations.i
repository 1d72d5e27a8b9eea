module declarations;

untyped a;                      //! error: only behind a pointer
untyped b[3];                   //! error: only behind a pointer
f: untyped x -> void;           //! error: only behind a pointer
g: void -> untyped;             //! error: only behind a pointer
h: untyped x[] -> untyped[];
int none[0];                    //! error: at least one element
int huge[100000][100000];       //! error: too large
rows: int m[][3][] -> void;     //! error: needs a length
extern int given = 1;           //! error: cannot have an initialiser
extern body: void -> void { }   //! error: cannot have a body
dots: int n; ... -> void;       //! error: only an `extern` function

char fits[4] = "abc";
char tight[3] = "abc";          //! error: takes 4 bytes
int numbers[3] = 1;             //! error: cannot have this initialiser
int text[9] = "abc";            //! error: cannot have this initialiser

int n = 1;
value: void -> int { return 1; }
int read = n;                   //! error: must be constant
int called = value();           //! error: must be constant
int *element = &numbers2;       //! error: not declared
int quotient = 1 / 0;           //! error: divides by zero

start first: int n -> void { }  //! error: cannot have parameters
start second: void -> void { }  //! error: a second `start`

uses_of_wrong_declarations_are_silent: void -> void { a = b[0] + none[0] + g(); f(1); }
