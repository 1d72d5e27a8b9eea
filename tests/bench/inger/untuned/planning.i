// Dynamic programming: the likeliest path of states, the best search tree, and the largest empty square.
module planning;
#import "stdio.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

int change[24][24], signal[24][16], score[24], fresh[24], cost[302][302], weight[302], side[800][800];
char came_from[20000][24], is_blocked[800][800];

smaller: int a; int b -> int
{
    if (a < b) { return a; }
    return b;
}

likeliest: int steps; int states -> int
{
    int t, s, p, sum = 0;
    s = 0;
    while (s < states) { score[s] = 0; s = s + 1; }
    t = 0;
    while (t < steps) {
        int heard = random_below(16);
        s = 0;
        while (s < states) {
            int best = 1000000000, from = 0;
            p = 0;
            while (p < states) {
                int total = score[p] + change[p][s];
                if (total < best) {
                    best = total;
                    from = p;
                }
                p = p + 1;
            }
            fresh[s] = best + signal[s][heard];
            came_from[t][s] = from;
            s = s + 1;
        }
        s = 0;
        while (s < states) { score[s] = fresh[s]; s = s + 1; }
        t = t + 1;
    }
    s = 0;
    t = steps - 1;
    while (t >= 0) {
        s = came_from[t][s];
        sum = sum + s;
        t = t - 1;
    }
    return sum;
}

best_tree: int n -> int
{
    int width, i, root;
    i = 0;
    while (i < n) { weight[i + 1] = weight[i] + random_below(100); i = i + 1; }
    width = 1;
    while (width <= n) {
        i = 0;
        while (i + width <= n) {
            int j = i + width, best = 1000000000;
            root = i;
            while (root < j) {
                best = smaller(best, cost[i][root] + cost[root + 1][j]);
                root = root + 1;
            }
            cost[i][j] = best + weight[j] - weight[i];
            i = i + 1;
        }
        width = width + 1;
    }
    return cost[0][n];
}

largest_square: int n -> int
{
    int i, j, best = 0;
    i = 1;
    while (i < n) {
        j = 1;
        while (j < n) {
            if (is_blocked[i][j] != 0) {
                side[i][j] = 0;
            } else {
                side[i][j] = 1 + smaller(side[i - 1][j - 1], smaller(side[i - 1][j], side[i][j - 1]));
                if (side[i][j] > best) { best = side[i][j]; }
            }
            j = j + 1;
        }
        i = i + 1;
    }
    return best;
}

start main: void -> int
{
    int round, i, sum = 0;
    i = 0;
    while (i < 576) {
        change[i / 24][i % 24] = random_below(97);
        signal[i % 24][i / 36] = random_below(89);
        i = i + 1;
    }
    round = 0;
    while (round < 6) {
        sum = sum + (likeliest(20000, 24 - round) + best_tree(300 - round));
        i = 0;
        while (i < 3000) {
            int row = random_below(797);
            is_blocked[row][random_below(797)] = 1;
            i = i + 1;
        }
        i = 0;
        while (i < 4) { sum = sum + largest_square(800 - i); i = i + 1; }
        round = round + 1;
    }
    printf("%d\n", sum);
    return 0;
}
