/* Pairs of points are merge-sorted by their distance, and joined by union-find until few groups are left. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

unsigned seed = 12345;

int random_below(int limit)
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

double x[700], y[700], gap[250000];
int one[250000], other[250000], leader[700];

void merge(int *from, int *to, int low, int middle, int high)
{
    int i = low, j = middle, k = low;
    while (i < middle && j < high) {
        if (gap[from[j]] < gap[from[i]]) {
            to[k] = from[j];
            j++;
        } else {
            to[k] = from[i];
            i++;
        }
        k++;
    }
    while (i < middle) {
        to[k] = from[i];
        i++;
        k++;
    }
    while (j < high) {
        to[k] = from[j];
        j++;
        k++;
    }
}

void sort(int *spare, int *order, int low, int high)
{
    int middle = (low + high) / 2;
    if (high - low < 2) { return; }
    sort(order, spare, low, middle);
    sort(order, spare, middle, high);
    merge(spare, order, low, middle, high);
}

int find(int p)
{
    int top = p;
    while (leader[top] != top) { top = leader[top]; }
    while (leader[p] != top) {
        int next = leader[p];
        leader[p] = top;
        p = next;
    }
    return top;
}

int main(void)
{
    int round, i, j, *order = malloc(1000000), *spare = malloc(1000000);
    double total = 0.0;
    for (round = 0; round < 4; round++) {
        int pairs = 0, groups = 700;
        for (i = 0; i < 700; i++) {
            x[i] = random_below(9973);
            y[i] = random_below(9973);
            leader[i] = i;
            for (j = 0; j < i; j++) {
                one[pairs] = i;
                other[pairs] = j;
                gap[pairs] = sqrt((x[i] - x[j]) * (x[i] - x[j]) + (y[i] - y[j]) * (y[i] - y[j]));
                order[pairs] = pairs;
                spare[pairs] = pairs;
                pairs++;
            }
        }
        sort(spare, order, 0, pairs);
        for (i = 0; i < pairs; i++) {
            int a = find(one[order[i]]), b = find(other[order[i]]);
            if (a != b && groups > 5) {
                leader[a] = b;
                groups--;
                total += gap[order[i]];
            }
        }
    }
    printf("%.3f\n", total);
    return 0;
}
