/* Dynamic programming: local alignment with gaps, cuts into palindromes, subset sums and a grid of paths. */
#include <stdbool.h>
#include <stdio.h>

unsigned seed = 12345;

int random_below(int limit)
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

unsigned char a[1500], b[1500];
int row[1501], gaps[1501], cuts[1501], paths[700][700];
bool mirrors[1500][1500], can_make[100001];

int larger(int x, int y)
{
    return x > y ? x : y;
}

int align(int n)
{
    int i, j, best = 0;
    for (j = 0; j <= n; j++) {
        row[j] = 0;
        gaps[j] = 0;
    }
    for (i = 0; i < n; i++) {
        int diagonal = 0, gap = 0;
        for (j = 1; j <= n; j++) {
            int score = diagonal + (a[i] == b[j - 1] ? 2 : -1);
            gaps[j] = larger(gaps[j] - 1, row[j] - 3);
            gap = larger(gap - 1, row[j - 1] - 3);
            diagonal = row[j];
            row[j] = larger(larger(score, 0), larger(gap, gaps[j]));
            best = larger(best, row[j]);
        }
    }
    return best;
}

int fewest_cuts(int n)
{
    int i, j;
    for (i = 0; i < n; i++) {
        cuts[i + 1] = i + 1;
        for (j = 0; j <= i; j++) {
            mirrors[i][j] = a[i] == a[j] && (i - j < 2 || mirrors[i - 1][j + 1]);
            if (mirrors[i][j] && cuts[j] + 1 < cuts[i + 1]) { cuts[i + 1] = cuts[j] + 1; }
        }
    }
    return cuts[n];
}

int subset_sums(int items, int limit)
{
    int i, sum, count = 0;
    for (sum = 0; sum <= limit; sum++) { can_make[sum] = sum == 0; }
    for (i = 0; i < items; i++) {
        int weight = 500 + random_below(3000);
        for (sum = limit; sum >= weight; sum--) {
            if (can_make[sum - weight]) { can_make[sum] = true; }
        }
    }
    for (sum = 0; sum <= limit; sum++) {
        if (can_make[sum]) { count++; }
    }
    return count;
}

int count_paths(int n)
{
    int i, j;
    paths[0][1] = 1;
    for (i = 1; i < n; i++) {
        for (j = 1; j < n; j++) {
            paths[i][j] = a[i] + b[j] == 6 && i > j + 9 ? 0 : (paths[i - 1][j] + paths[i][j - 1]) % 998244353;
        }
    }
    return paths[n - 1][n - 1] % 1000;
}

int main(void)
{
    int round, i, sum = 0;
    for (round = 0; round < 6; round++) {
        for (i = 0; i < 1500; i++) {
            a[i] = random_below(4);
            b[i] = random_below(4);
        }
        sum += align(1500);
        sum += fewest_cuts(1500);
        sum += subset_sums(60, 100000);
        sum += count_paths(700);
    }
    printf("%d\n", sum);
    return 0;
}
