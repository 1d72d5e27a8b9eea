module calls;
#import "math.ih"
#import "string.ih"
extern report: int n -> void;

is_digit: char c -> bool { return c >= '0' && c <= '9'; }

// The result of the inlined function becomes one comparison and a branch.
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

// Each of the library's functions is called once, or once and for the first test.
nothing_is_asked_twice: char *s; float angle -> float
{
    float sum;
    int i;
    while (i < strlen(s)) { sum = sum + s[i] * cos(angle) + cos(angle); i = i + 1; }
    return sum;
}
