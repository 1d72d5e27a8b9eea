// Dynamic programming: local alignment with gaps, cuts into palindromes, subset sums and a grid of paths.
module alignment;
#import "stdio.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

char a[1500], b[1500];
int row[1501], gaps[1501], cuts[1501], paths[700][700];
bool mirrors[1500][1500], can_make[100001];

larger: int x; int y -> int
{
    return x > y ? x : y;
}

align: int n -> int
{
    int i, j, best = 0;
    j = 0;
    while (j <= n) {
        row[j] = 0;
        gaps[j] = 0;
        j = j + 1;
    }
    i = 0;
    while (i < n) {
        int diagonal = 0, gap = 0;
        j = 1;
        while (j <= n) {
            int score = diagonal + (a[i] == b[j - 1] ? 2 : -1);
            gaps[j] = larger(gaps[j] - 1, row[j] - 3);
            gap = larger(gap - 1, row[j - 1] - 3);
            diagonal = row[j];
            row[j] = larger(larger(score, 0), larger(gap, gaps[j]));
            best = larger(best, row[j]);
            j = j + 1;
        }
        i = i + 1;
    }
    return best;
}

fewest_cuts: int n -> int
{
    int i, j;
    i = 0;
    while (i < n) {
        cuts[i + 1] = i + 1;
        j = 0;
        while (j <= i) {
            mirrors[i][j] = a[i] == a[j] && (i - j < 2 || mirrors[i - 1][j + 1]);
            if (mirrors[i][j] && cuts[j] + 1 < cuts[i + 1]) { cuts[i + 1] = cuts[j] + 1; }
            j = j + 1;
        }
        i = i + 1;
    }
    return cuts[n];
}

subset_sums: int items; int limit -> int
{
    int i, sum, count = 0;
    sum = 0;
    while (sum <= limit) { can_make[sum] = sum == 0; sum = sum + 1; }
    i = 0;
    while (i < items) {
        int weight = 500 + random_below(3000);
        sum = limit;
        while (sum >= weight) {
            if (can_make[sum - weight]) { can_make[sum] = true; }
            sum = sum - 1;
        }
        i = i + 1;
    }
    sum = 0;
    while (sum <= limit) {
        if (can_make[sum]) { count = count + 1; }
        sum = sum + 1;
    }
    return count;
}

count_paths: int n -> int
{
    int i, j;
    paths[0][1] = 1;
    i = 1;
    while (i < n) {
        j = 1;
        while (j < n) {
            paths[i][j] = a[i] + b[j] == 6 && i > j + 9 ? 0 : (paths[i - 1][j] + paths[i][j - 1]) % 998244353;
            j = j + 1;
        }
        i = i + 1;
    }
    return paths[n - 1][n - 1] % 1000;
}

start main: void -> int
{
    int round, i, sum = 0;
    round = 0;
    while (round < 6) {
        i = 0;
        while (i < 1500) {
            a[i] = random_below(4);
            b[i] = random_below(4);
            i = i + 1;
        }
        sum = sum + align(1500);
        sum = sum + fewest_cuts(1500);
        sum = sum + subset_sums(60, 100000);
        sum = sum + count_paths(700);
        round = round + 1;
    }
    printf("%d\n", sum);
    return 0;
}
