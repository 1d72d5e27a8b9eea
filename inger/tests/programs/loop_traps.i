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

start main: void -> void
{
    printint(fresh()); //> 0
    smear(cells);
    printf("%d %d %d\n", cells[5], cells[22], cells[58]); //> 5 22 39
    cells[9] = 60;
    printint(shorten(cells, cells + 9)); //> 10
}
