module branches;
extern report: int n -> void;

an_earlier_branch_decides: int a, b -> void
{
    if (a < b) {
        if (b >= a) { report(1); }
    } else if (a > 9) {
        if (a == 0) { report(2); }
    }
}

a_bool_is_not_tested_again: int a, *p -> void
{
    bool found = a > 0 && *p > a;
    *p = 0;
    if (found) { report(a); }
}

a_set_is_one_test: int c -> void
{
    if (c == ' ' || c == '\t' || c == '\n') { report(c); }
}

both_arms_store: char *p; int i -> void
{
    if (i > 128) { p[i] = 255; } else { p[i] = 0; }
}

the_lesser_float: float a, b -> float { return a < b ? a : b; }
