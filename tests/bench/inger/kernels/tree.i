// Recursion over linked data: a binary search tree.
module tree;
#import "stdio.ih"

int key[4001], left[4001], right[4001], used;

insert: int node, value -> int
{
    if (node == 0) {
        used = used + 1;
        key[used] = value;
        left[used] = right[used] = 0;
        return used;
    }
    if (value < key[node]) {
        left[node] = insert(left[node], value);
    } else if (value > key[node]) {
        right[node] = insert(right[node], value);
    }
    return node;
}

contains: int node, value -> bool
{
    if (node == 0) { return false; }
    if (value == key[node]) { return true; }
    return contains(value < key[node] ? left[node] : right[node], value);
}

height: int node -> int
{
    if (node == 0) { return 0; }
    int a = height(left[node]), b = height(right[node]);
    return 1 + (a > b ? a : b);
}

start main: void -> void
{
    int seed = 1, total = 0, round = 0;
    while (round < 400) {
        int root = 0, i = 0;
        used = 0;
        while (i < 4000) {
            seed = seed * 1664525 + 1013904223;
            root = insert(root, seed >> 16 & 8191);
            if (contains(root, i)) { total = total + 1; }
            if (i % 500 == 0) { total = total + height(root); }
            i = i + 1;
        }
        round = round + 1;
    }
    printf("%d\n", total);
}
