// Every syntax error is found in one run.
module syntax;

int a = 1                       //! error: `;`
int b;

f: int x -> int
{
    x = x + ;                   //! error: expected an expression
    x = x * 2;
    x = (x + 1;                 //! error: `)`
    x = x * 3;
    retrun x;                   //! error: expected
}

g: int x, y -> void
{
    while x > 0) { x = x - 1; }             //! error: `(`
    y = x * 2;
    switch (x) { case 1 { y = 2; } }        //! error: `default`
    y = x * 3;
}

h: int x int -> void { x = 1; }             //! error: expected
int c, d;
int e[];                        //! error: integer
