module names;

int early = late;               //! error: used before it is declared
int late;
int late;                       //! error: defined twice
extern int other;
extern char other;              //! error: with another type
int clash;
clash: void -> void { }         //! error: with another type
twice: void -> void { }
twice: void -> void { }         //! error: defined twice
again: int a -> void;
again: char a -> void;          //! error: with another type
pair: int a; char a -> void;    //! error: declared twice

f: int parameter -> void
{
    int parameter;              //! error: declared twice
    int own = own;              //! error: `own` is not declared
    { int inner; }
    inner = 1;                  //! error: `inner` is not declared
    int local, local;           //! error: declared twice
    missing(1);                 //! error: `missing` is not declared
    below = 1;                  //! error: used before it is declared
    int f;
    f(1);                       //! error: is a variable, and cannot be called
    int names;
}

int below;
