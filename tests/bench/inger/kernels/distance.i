// Dynamic programming with minima: the edit distance of two strings.
module distance;
#import "stdio.ih"

char first[1000], second[1000];
int cost[1001][1001];

least: int a, b -> int
{
    if (a < b) { return a; }
    return b;
}

distance: char *a, *b; int length -> int
{
    int i = 0;
    while (i <= length) { cost[i][0] = cost[0][i] = i; i = i + 1; }
    i = 1;
    while (i <= length) {
        int j = 1;
        while (j <= length) {
            int change = cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            cost[i][j] = least(change, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            j = j + 1;
        }
        i = i + 1;
    }
    return cost[length][length];
}

start main: void -> void
{
    int seed = 1, total = 0, round = 0;
    while (round < 80) {
        int i = 0;
        while (i < 1000) {
            seed = seed * 1664525 + 1013904223;
            first[i] = seed >> 20 & 3;
            second[i] = seed >> 24 & 3;
            i = i + 1;
        }
        total = total + distance(first, second, 1000);
        round = round + 1;
    }
    printf("%d\n", total);
}
