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

// The first test chooses the next index, so it stays a branch. The second only counts.
a_search_goes_ahead: char *text; int i, lines -> int
{
    if (text[i] == '\\') { i = i + 1; }
    if (text[i] == '\n') { lines = lines + 1; }
    return i + lines;
}

// Another thread may own the element of `shared` that stays, but none can see `best`.
an_element_is_stored_back: int *shared; int offer -> int
{
    int best[4], i;
    while (shared[i] != 0) {
        if (offer > best[i]) { best[i] = offer; }
        if (offer > shared[i]) { shared[i] = offer; }
        i = i + 1;
    }
    return best[offer];
}

a_switch_of_constants_is_a_table: char c -> int
{
    switch (c) {
        case '+' { return 1; }
        case '-' { return 1; }
        case '*' { return 2; }
        default { return 0; }
    }
}
