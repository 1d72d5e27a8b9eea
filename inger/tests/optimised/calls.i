module calls;
extern report: int n -> void;

is_digit: char c -> bool { return c >= '0' && c <= '9'; }

// The result of the inlined function becomes two branches.
test_inlined: char c -> void
{
    if (is_digit(c)) { report(c); }
}

factorial: int n -> int
{
    if (n <= 1) { return 1; }
    return n * factorial(n - 1);
}

// Each level needs its own `mine`, so this stays a call.
frames_are_kept: int *theirs -> int
{
    int mine = *theirs - 1;
    if (mine < 0) { return 0; }
    return frames_are_kept(&mine);
}
