/* Dynamic programming: the likeliest path of states, the best search tree, and the largest empty square. */
#include <stdio.h>

unsigned seed = 12345;

int random_below(int limit)
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

int change[24][24], signal[24][16], score[24], fresh[24], cost[302][302], weight[302], side[800][800];
unsigned char came_from[20000][24], is_blocked[800][800];

int smaller(int a, int b)
{
    if (a < b) { return a; }
    return b;
}

int likeliest(int steps, int states)
{
    int t, s, p, sum = 0;
    for (s = 0; s < states; s++) { score[s] = 0; }
    for (t = 0; t < steps; t++) {
        int heard = random_below(16);
        for (s = 0; s < states; s++) {
            int best = 1000000000, from = 0;
            for (p = 0; p < states; p++) {
                int total = score[p] + change[p][s];
                if (total < best) {
                    best = total;
                    from = p;
                }
            }
            fresh[s] = best + signal[s][heard];
            came_from[t][s] = from;
        }
        for (s = 0; s < states; s++) { score[s] = fresh[s]; }
    }
    s = 0;
    for (t = steps - 1; t >= 0; t--) {
        s = came_from[t][s];
        sum += s;
    }
    return sum;
}

int best_tree(int n)
{
    int width, i, root;
    for (i = 0; i < n; i++) { weight[i + 1] = weight[i] + random_below(100); }
    for (width = 1; width <= n; width++) {
        for (i = 0; i + width <= n; i++) {
            int j = i + width, best = 1000000000;
            for (root = i; root < j; root++) {
                best = smaller(best, cost[i][root] + cost[root + 1][j]);
            }
            cost[i][j] = best + weight[j] - weight[i];
        }
    }
    return cost[0][n];
}

int largest_square(int n)
{
    int i, j, best = 0;
    for (i = 1; i < n; i++) {
        for (j = 1; j < n; j++) {
            if (is_blocked[i][j] != 0) {
                side[i][j] = 0;
            } else {
                side[i][j] = 1 + smaller(side[i - 1][j - 1], smaller(side[i - 1][j], side[i][j - 1]));
                if (side[i][j] > best) { best = side[i][j]; }
            }
        }
    }
    return best;
}

int main(void)
{
    int round, i, sum = 0;
    for (i = 0; i < 576; i++) {
        change[i / 24][i % 24] = random_below(97);
        signal[i % 24][i / 36] = random_below(89);
    }
    for (round = 0; round < 6; round++) {
        sum += likeliest(20000, 24 - round) + best_tree(300 - round);
        for (i = 0; i < 3000; i++) {
            int row = random_below(797);
            is_blocked[row][random_below(797)] = 1;
        }
        for (i = 0; i < 4; i++) { sum += largest_square(800 - i); }
    }
    printf("%d\n", sum);
    return 0;
}
