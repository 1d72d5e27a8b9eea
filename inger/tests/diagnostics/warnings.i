module warnings;

int large = 4294967296;         //! warning: too large
int narrow = 1.5;               //! warning: narrowed

unreachable: int n -> void
{
    while (n > 0) {
        if (n == 1) { break; n = 2; }       //! warning: unreachable
        continue;
        n = 3;                              //! warning: unreachable
        n = 4;
    }
    goto_considered_harmful on;
    label on;
    { return; }
    n = 5;
    return;
    int late;                               //! warning: unreachable
}

cases: char c -> void
{
    switch (c) {
        case 'a' { }
        case 97 { }                         //! warning: repeated
        default { }
    }
}

narrows: float x -> char { cases(x); return 0; }                //! warning: narrowed to `char`
falls: bool b -> int { if (b) { return 1; } }                   //! warning: can reach the end
leaves: bool b -> int { while (true) { if (b) { break; } } }    //! warning: can reach the end
skips: void -> int { while (1 < 2) { return 1; } }              //! warning: can reach the end
hops: void -> int { goto_considered_harmful end; label no; return 1; label end; }  //! warning: can reach the end

both: bool b -> int { if (b) { return 1; } else { return 2; } }
all: int n -> int { switch (n) { case 1 { return 1; } default { return 2; } } }
endless: void -> int { while (true) { while (true) { break; } } }
once: bool b -> int { do { return 1; } while (b); }
spins: void -> int { label top; goto_considered_harmful top; }
