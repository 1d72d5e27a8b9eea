// A program may take the names of the C library and of its start-up code.
module names;

extern printint: int x -> void;
extern printstr: char *s -> void;

int malloc = 1, stdout = 2, _end = 3, _GLOBAL_OFFSET_TABLE_ = 4, __libc_start_main = 5, rax = 6, _init = 7;
int calls;

printf: int n -> int { return n + 1; }
memset: void -> void { printstr("wrong\n"); }
sqrt: float x -> float { return x; }
main: int n -> int { return n * 2; }

start _start: void -> void
{
    int zeros[500];
    calls = calls + 1;
    if (calls == 1) { _start(); return; }
    printint(malloc + stdout + _end + _GLOBAL_OFFSET_TABLE_ + __libc_start_main + rax + _init);  //> 28
    printint(printf(main(20)) + zeros[calls]);                   //> 41
    printint(sqrt(9.0) == 9 ? 1 : 0);                            //> 1
}
