// Each function here would be faster, and wrong, if the optimiser assumed a little more.
module traps;
#import "stdio.ih"
#import "string.ih"

int shared, zero, one = 1;

calls_write_globals_and_lent_locals: void -> void
{
    int lent, sum, i;
    while (i < 3) {
        sum = sum + shared * 10 + lent;
        i = i + 1;
        memset(&shared, i, 1);
        memset(&lent, i, 1);
    }
    printint(sum);
}

each_level_has_its_own_frame: int *theirs; int depth -> int
{
    int mine = depth;
    if (depth == 0) { return *theirs; }
    return each_level_has_its_own_frame(&mine, depth - 1);
}

a_chosen_pointer_reaches_a_local: void -> void
{
    int first[2], second[2], *chosen = first;
    while (zero < one) { chosen = second; zero = zero + 1; }
    zero = 0;
    second[0] = 5;
    *chosen = 6;
    printint(second[0]);
}

what_is_guarded_stays_guarded: int *place; int divisor, count -> int
{
    int sum;
    while (count > 0) {
        if (divisor != 0) { *place = *place + 100 / divisor; }
        sum = sum + count;
        count = count - 1;
    }
    return sum;
}

an_index_wraps: char *text; int i -> void
{
    while (i != 0x80000002) { putchar(text[i + 0x80000002]); i = i + 1; }
    putchar('\n');
}

// One comparison chooses a value, and is itself passed to the next block.
chosen_and_passed: int n, m -> int
{
    int chosen;
    bool is_large;
    if (n > 3) { printint(n); is_large = m > 21; chosen = is_large ? m : n; }
    puts("joined");
    if (is_large) { puts("large"); }
    return chosen;
}

start main: void -> void
{
    calls_write_globals_and_lent_locals();                       //> 33
    printint(each_level_has_its_own_frame(0, 5 * one));          //> 1
    a_chosen_pointer_reaches_a_local();                          //> 6
    printint(what_is_guarded_stays_guarded(0, zero, 4 * one));   //> 10
    an_index_wraps("wrap", 0x7ffffffe * one);                    //> wrap
    printint(chosen_and_passed(4, 30)); //> 4
    //> joined
    //> large
    //> 30
}
