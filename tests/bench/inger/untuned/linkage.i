// Pairs of points are merge-sorted by their distance, and joined by union-find until few groups are left.
module linkage;
#import "stdio.ih"
#import "math.ih"
#import "stdlib.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

float x[700], y[700], gap[250000];
int one[250000], other[250000], leader[700];

merge: int *from; int *to; int low; int middle; int high -> void
{
    int i = low, j = middle, k = low;
    while (i < middle && j < high) {
        if (gap[from[j]] < gap[from[i]]) {
            to[k] = from[j];
            j = j + 1;
        } else {
            to[k] = from[i];
            i = i + 1;
        }
        k = k + 1;
    }
    while (i < middle) {
        to[k] = from[i];
        i = i + 1;
        k = k + 1;
    }
    while (j < high) {
        to[k] = from[j];
        j = j + 1;
        k = k + 1;
    }
}

sort: int *spare; int *order; int low; int high -> void
{
    int middle = (low + high) / 2;
    if (high - low < 2) { return; }
    sort(order, spare, low, middle);
    sort(order, spare, middle, high);
    merge(spare, order, low, middle, high);
}

find: int p -> int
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

start main: void -> int
{
    int round, i, j, *order = malloc(1000000), *spare = malloc(1000000);
    float total = 0.0;
    round = 0;
    while (round < 4) {
        int pairs = 0, groups = 700;
        i = 0;
        while (i < 700) {
            x[i] = random_below(9973);
            y[i] = random_below(9973);
            leader[i] = i;
            j = 0;
            while (j < i) {
                one[pairs] = i;
                other[pairs] = j;
                gap[pairs] = sqrt((x[i] - x[j]) * (x[i] - x[j]) + (y[i] - y[j]) * (y[i] - y[j]));
                order[pairs] = pairs;
                spare[pairs] = pairs;
                pairs = pairs + 1;
                j = j + 1;
            }
            i = i + 1;
        }
        sort(spare, order, 0, pairs);
        i = 0;
        while (i < pairs) {
            int a = find(one[order[i]]), b = find(other[order[i]]);
            if (a != b && groups > 5) {
                leader[a] = b;
                groups = groups - 1;
                total = total + gap[order[i]];
            }
            i = i + 1;
        }
        round = round + 1;
    }
    printf("%.3f\n", total);
    return 0;
}
