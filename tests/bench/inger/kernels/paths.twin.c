// Sums kept in memory, and bounds in globals: shortest paths, and the square of their table.
#include <stdio.h>

int nodes = 200, length[200][200], square[200][200];

void shorten(void)
{
    int via = 0;
    while (via < nodes) {
        int from = 0;
        while (from < nodes) {
            int to = 0;
            while (to < nodes) {
                if (length[from][via] + length[via][to] < length[from][to]) {
                    length[from][to] = length[from][via] + length[via][to];
                }
                to = to + 1;
            }
            from = from + 1;
        }
        via = via + 1;
    }
}

void add_square(void)
{
    int i = 0;
    while (i < nodes) {
        int j = 0;
        while (j < nodes) {
            int k = 0;
            while (k < nodes) { square[i][j] = square[i][j] + length[i][k] * length[k][j]; k = k + 1; }
            j = j + 1;
        }
        i = i + 1;
    }
}

int main(void)
{
    int seed = 1, round = 0;
    while (round < 20) {
        int i = 0;
        while (i < nodes * nodes) {
            seed = seed * 1664525 + 1013904223;
            length[i / nodes][i % nodes] = 1 + (seed >> 12 & 1023);
            i = i + 1;
        }
        shorten();
        add_square();
        round = round + 1;
    }
    printf("%d %d\n", square[3][5], square[199][0]);
}
