// State in globals: a priority queue in a binary heap.
module heap;
#import "stdio.ih"

int items[5000], size, seed = 1, comparisons;

next_random: void -> int
{
    seed = seed * 1103515245 + 12345;
    return seed >> 8 & 0xffff;
}

push: int item -> void
{
    int at = size;
    size = size + 1;
    while (at > 0 && items[(at - 1) / 2] > item) {
        items[at] = items[(at - 1) / 2];
        at = (at - 1) / 2;
    }
    items[at] = item;
}

pop: void -> int
{
    int top = items[0], at = 0;
    size = size - 1;
    while (2 * at + 1 < size) {
        int child = 2 * at + 1;
        if (child + 1 < size && items[child + 1] < items[child]) { child = child + 1; }
        comparisons = comparisons + 2;
        if (items[size] <= items[child]) { break; }
        items[at] = items[child];
        at = child;
    }
    items[at] = items[size];
    return top;
}

start main: void -> void
{
    int check = 0, round = 0;
    while (round < 500) {
        while (size < 5000) { push(next_random()); }
        while (size > 0) { check = check * 31 + pop(); }
        round = round + 1;
    }
    printf("%08x %d\n", check, comparisons);
}
