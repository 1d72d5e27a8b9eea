module loops;
int total, limit, grid[50][50];

// The test is repeated at the bottom, `limit` is loaded once, and `total` is stored once.
down_a_column: int column -> void
{
    int row;
    while (row < limit) { total = total + grid[row][column]; row = row + 1; }
}

// The counter can pass the greatest int before the loop ends, so it stays an int.
may_wrap: char *text; int last -> void
{
    int i;
    while (i <= last) {
        if (text[i] == 0) { return; }
        i = i + 1;
    }
}

// The division may not run at all, so it stays. The product leaves.
may_fault: int *numbers; int count, a, b -> void
{
    while (count > 0) {
        count = count - 1;
        if (b != 0) { *numbers = a / b + a * b; }
    }
}

// `numbers` may point at the sum, so that is stored in each round. It is loaded only once.
may_overlap: int *sum, *numbers -> void
{
    do { *sum = *sum + *numbers; numbers = numbers + 1; } while (*numbers != 0);
}

// Each round gets the element that the one before has stored.
running_sum: void -> void
{
    int i = 1;
    while (i < 50) { grid[0][i] = grid[0][i - 1] + i; i = i + 1; }
}

// Neither the hash nor the place is ever negative, but the sum may wrap.
remainders: char *text; int n -> int
{
    int i, hash, place, sum;
    while (i < n) {
        hash = (hash * 31 + text[i]) % 1009;
        place = (place + hash) % 256;
        sum = (sum + place) * 40000 / 3;
        i = i + 1;
    }
    return sum;
}

// A pointer walks down `grid`. Nothing bounds `cells`, so its index stays an int, and may wrap.
strides: int *cells; int width -> void
{
    int i;
    while (i < width) { cells[i * width] = grid[0][width - i]; i = i + 1; }
}

// A new least element is rare, and the next load would wait for a selection.
least_of: int *numbers; int n -> int
{
    int i, least;
    while (i < n) {
        if (numbers[i] < numbers[least]) { least = i; }
        i = i + 1;
    }
    return least;
}
