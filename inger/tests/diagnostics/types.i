module types;

nothing: void -> void { }
two: int a; char *b -> int { return a; }
extern many: int a; ... -> void;

f: int i; char c; float x; bool b; int *p; char *s; untyped *u -> int
{
    int a[3];
    i = b;                      //! error: expected `int`, found `bool`
    b = 1;                      //! error: expected `bool`, found `int`
    p = 1;                      //! error: expected `int *`, found `int`
    p = 1 - 1;                  //! error: expected `int *`, found `int`
    p = '\0';                   //! error: expected `int *`, found `char`
    i = p;                      //! error: expected `int`, found `int *`
    p = s;                      //! error: expected `int *`, found `char *`
    p = u; u = s; p = 0; c = i; x = c;

    x % 2;                      //! error: `%` cannot take `float` and `int`
    1 << x;                     //! error: `<<` cannot take
    b & b;                      //! error: `&` cannot take `bool` and `bool`
    i & 1 == 1;                 //! error: `&` cannot take `int` and `bool`
    b < b;                      //! error: `<` cannot take
    b == 1;                     //! error: `==` cannot take
    ~x;                         //! error: must be `int` or `char`
    -b;                         //! error: must be a number
    +p;                         //! error: must be a number
    !i;                         //! error: must be `bool`
    b && p;                     //! error: must be `bool`
    i ? 1 : 2;                  //! error: must be `bool`
    b ? p : s;                  //! error: no common type
    b ? 1 : b;                  //! error: no common type
    if (i) { }                  //! error: must be `bool`
    while (p) { }               //! error: must be `bool`
    do { } while (x);           //! error: must be `bool`
    switch (x) { default { } }  //! error: must be `int` or `char`

    1 + p;                      //! error: `+` cannot take `int` and `int *`
    p + p;                      //! error: `+` cannot take
    p * 2;                      //! error: `*` cannot take
    p + x;                      //! error: `+` cannot take
    p - s;                      //! error: `-` cannot take
    p == s;                     //! error: `==` cannot take
    p[x];                       //! error: must be `int` or `char`
    i[p];                       //! error: cannot be indexed
    *i;                         //! error: cannot be dereferenced
    *u;                         //! error: cannot be dereferenced
    u[0];                       //! error: cannot be indexed
    u + 1;                      //! error: cannot be moved
    u - u;                      //! error: cannot be subtracted

    a = p;                      //! error: an array cannot be assigned to
    i + 1 = 2;                  //! error: cannot be assigned to
    +i = 2;                     //! error: cannot be assigned to
    (b ? i : i) = 2;            //! error: cannot be assigned to
    &1;                         //! error: cannot be the operand of `&`
    &f;                         //! error: a function cannot be
    (i) = (*p) = (a[0]) = *&(i);

    two(1);                     //! error: takes 2 arguments, but gets 1
    two(1, s, 3);               //! error: takes 2 arguments, but gets 3
    many();                     //! error: at least 1 argument
    two(s, 1);                  //! error: expected `int`, found `char *` //! error: expected `char *`, found `int`
    i = two;                    //! error: is a function
    i = nothing();              //! error: returns `void`
    many(1, nothing());         //! error: returns `void`
    1(2);                       //! error: only a function can be called
    return s;                   //! error: expected `int`, found `char *`
}
