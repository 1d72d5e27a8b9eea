// Recursion and pointer chasing: a merge sort and union-find give a minimum spanning tree.
#include <stdbool.h>
#include <stdio.h>

int from[200000], to[200000], weight[200000], order[200000], spare[200000];
int parent[50000], rank[50000], seed = 5;

int draw(int limit)
{
    seed = seed * 1103515245 + 12345;
    return (seed >> 8 & 8388607) % limit;
}

void merge(int a[], int room[], int low, int middle, int high)
{
    int i = low, j = middle, k = low;
    while (i < middle && j < high) {
        if (weight[a[i]] <= weight[a[j]]) { room[k] = a[i]; i = i + 1; } else { room[k] = a[j]; j = j + 1; }
        k = k + 1;
    }
    while (i < middle) { room[k] = a[i]; i = i + 1; k = k + 1; }
    while (j < high) { room[k] = a[j]; j = j + 1; k = k + 1; }
    k = low;
    while (k < high) { a[k] = room[k]; k = k + 1; }
}

void sort(int a[], int room[], int low, int high)
{
    if (high - low < 2) { return; }
    int middle = (low + high) / 2;
    sort(a, room, low, middle);
    sort(a, room, middle, high);
    merge(a, room, low, middle, high);
}

int find(int x)
{
    if (parent[x] != x) { parent[x] = find(parent[x]); }
    return parent[x];
}

bool unite(int a, int b)
{
    a = find(a);
    b = find(b);
    if (a == b) { return false; }
    if (rank[a] < rank[b]) { int other = a; a = b; b = other; }
    parent[b] = a;
    if (rank[a] == rank[b]) { rank[a] = rank[a] + 1; }
    return true;
}

int main(void)
{
    int round = 0, total = 0;
    while (round < 5) {
        int i = 0;
        while (i < 50000) { parent[i] = i; rank[i] = 0; i = i + 1; }
        i = 0;
        while (i < 200000) {
            from[i] = draw(50000);
            to[i] = draw(50000);
            weight[i] = draw(100000);
            order[i] = i;
            i = i + 1;
        }
        sort(order, spare, 0, 200000);
        i = 0;
        while (i < 200000) {
            if (unite(from[order[i]], to[order[i]])) { total = total + weight[order[i]]; }
            i = i + 1;
        }
        round = round + 1;
    }
    printf("%d\n", total);
}
