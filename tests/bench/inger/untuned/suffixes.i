// Searching in text: suffixes are sorted by doubling, their common prefixes measured, and words looked up among them.
module suffixes;
#import "stdio.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

char text[100001];
int order[100000], rank[100000], spare[100000], counts[100001];

rank_at: int i; int n -> int
{
    return i < n ? rank[i] : 0;
}

sort_by: int shift; int n -> void
{
    int i;
    i = 0;
    while (i <= n) { counts[i] = 0; i = i + 1; }
    i = 0;
    while (i < n) { counts[rank_at(i + shift, n)] = counts[rank_at(i + shift, n)] + 1; i = i + 1; }
    i = 1;
    while (i <= n) { counts[i] = counts[i] + counts[i - 1]; i = i + 1; }
    i = n - 1;
    while (i >= 0) {
        int r = rank_at(order[i] + shift, n);
        counts[r] = counts[r] - 1;
        spare[counts[r]] = order[i];
        i = i - 1;
    }
    i = 0;
    while (i < n) { order[i] = spare[i]; i = i + 1; }
}

sort_suffixes: int n -> void
{
    int i, shift, ranks = 0;
    i = 0;
    while (i < n) {
        order[i] = i;
        rank[i] = text[i];
        i = i + 1;
    }
    shift = 1;
    while (ranks < n) {
        sort_by(shift, n);
        sort_by(0, n);
        ranks = 1;
        spare[order[0]] = 1;
        i = 1;
        while (i < n) {
            int a = order[i - 1], b = order[i];
            if (rank[a] != rank[b] || rank_at(a + shift, n) != rank_at(b + shift, n)) {
                ranks = ranks + 1;
            }
            spare[b] = ranks;
            i = i + 1;
        }
        i = 0;
        while (i < n) { rank[i] = spare[i]; i = i + 1; }
        shift = shift * 2;
    }
}

longest_repeat: int n -> int
{
    int i, common = 0, longest = 0;
    i = 0;
    while (i < n) {
        if (rank[i] > 1) {
            int j = order[rank[i] - 2];
            while (text[i + common] == text[j + common]) { common = common + 1; }
            if (common > longest) { longest = common; }
        }
        if (common > 0) { common = common - 1; }
        i = i + 1;
    }
    return longest;
}

compare: char *a; char *b; int n -> int
{
    int i;
    i = 0;
    while (i < n) {
        if (a[i] != b[i]) { return a[i] - b[i]; }
        i = i + 1;
    }
    return 0;
}

occurs: char *word; int length; int n -> bool
{
    int low = 0, high = n - 1;
    while (low <= high) {
        int middle = (low + high) / 2, sign = compare(text + order[middle], word, length);
        if (sign == 0) { return true; }
        if (sign < 0) {
            low = middle + 1;
        } else {
            high = middle - 1;
        }
    }
    return false;
}

start main: void -> int
{
    int round, i, k, sum = 0;
    char word[8];
    round = 0;
    while (round < 6) {
        i = 0;
        while (i < 100000) { text[i] = 'a' + random_below(5); i = i + 1; }
        sort_suffixes(100000);
        sum = sum + longest_repeat(100000);
        i = 0;
        while (i < 60000) {
            k = 0;
            while (k < 8) { word[k] = 'a' + random_below(5); k = k + 1; }
            if (occurs(word, 8, 100000)) { sum = sum + 1; }
            i = i + 1;
        }
        round = round + 1;
    }
    printf("%d\n", sum);
    return 0;
}
