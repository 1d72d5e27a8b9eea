// Loops that look as if their rounds could be merged or their arrays left unzeroed.
module loop_traps;
#import "stdio.ih"

int cells[100];

// The array is new in each round, so the element before is zero.
fresh: void -> int
{
    int i = 1, sum;
    while (i < 40) {
        int w[40];
        w[i] = i;
        sum = sum + w[i - 1];
        i = i + 1;
    }
    return sum;
}

// Later rounds of the outer loop overwrite what the inner loop has stored.
smear: int *p -> void
{
    int j;
    while (j < 40) {
        int k;
        while (k < 20) { (p + k)[j] = j; k = k + 1; }
        j = j + 1;
    }
}

// The loop changes its own bound.
shorten: int *p, *n -> int
{
    int i;
    while (i < *n) { p[i] = 5; i = i + 1; }
    return i;
}

// The product wraps, and its remainders are negative from then on.
wrapping_hash: int rounds -> int
{
    int hash = 1, sum;
    while (rounds > 0) {
        hash = hash * 40000 % 65521;
        sum = sum + hash / 4 + hash % 8;
        rounds = rounds - 1;
    }
    return sum;
}

// The counter is tested only after it has wrapped.
wrapping_counter: int last -> int
{
    int i = 2147483640, sum;
    while (i != last) { sum = sum + i % 4 + i / 7 % 10; i = i + 1; }
    return sum;
}

// Each index is small, though its product is not.
wrapping_column: int *p; int width -> int
{
    int i = 1073741824, sum;
    while (i < 1073741829) { sum = sum + p[i * width] + cells[i * width + 1]; i = i + 1; }
    return sum;
}

start main: void -> void
{
    printint(fresh()); //> 0
    smear(cells);
    printf("%d %d %d\n", cells[5], cells[22], cells[58]); //> 5 22 39
    cells[9] = 60;
    printint(shorten(cells, cells + 9)); //> 10
    printint(wrapping_hash(cells[58])); //> 18661
    printint(wrapping_counter(cells[9] - 2147483647)); //> 16
    printint(wrapping_column(cells, cells[20] - 12)); //> 167
}
