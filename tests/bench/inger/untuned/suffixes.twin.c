/* Searching in text: suffixes are sorted by doubling, their common prefixes measured, and words looked up among them. */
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

unsigned char text[100001];
int order[100000], rank[100000], spare[100000], counts[100001];

int rank_at(int i, int n)
{
    return i < n ? rank[i] : 0;
}

void sort_by(int shift, int n)
{
    int i;
    for (i = 0; i <= n; i++) { counts[i] = 0; }
    for (i = 0; i < n; i++) { counts[rank_at(i + shift, n)]++; }
    for (i = 1; i <= n; i++) { counts[i] += counts[i - 1]; }
    for (i = n - 1; i >= 0; i--) {
        int r = rank_at(order[i] + shift, n);
        counts[r]--;
        spare[counts[r]] = order[i];
    }
    for (i = 0; i < n; i++) { order[i] = spare[i]; }
}

void sort_suffixes(int n)
{
    int i, shift, ranks = 0;
    for (i = 0; i < n; i++) {
        order[i] = i;
        rank[i] = text[i];
    }
    for (shift = 1; ranks < n; shift *= 2) {
        sort_by(shift, n);
        sort_by(0, n);
        ranks = 1;
        spare[order[0]] = 1;
        for (i = 1; i < n; i++) {
            int a = order[i - 1], b = order[i];
            if (rank[a] != rank[b] || rank_at(a + shift, n) != rank_at(b + shift, n)) {
                ranks++;
            }
            spare[b] = ranks;
        }
        for (i = 0; i < n; i++) { rank[i] = spare[i]; }
    }
}

int longest_repeat(int n)
{
    int i, common = 0, longest = 0;
    for (i = 0; i < n; i++) {
        if (rank[i] > 1) {
            int j = order[rank[i] - 2];
            while (text[i + common] == text[j + common]) { common++; }
            if (common > longest) { longest = common; }
        }
        if (common > 0) { common--; }
    }
    return longest;
}

int compare(unsigned char *a, unsigned char *b, int n)
{
    int i;
    for (i = 0; i < n; i++) {
        if (a[i] != b[i]) { return a[i] - b[i]; }
    }
    return 0;
}

bool occurs(unsigned char *word, int length, int n)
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

int main(void)
{
    int round, i, k, sum = 0;
    unsigned char word[8];
    for (round = 0; round < 6; round++) {
        for (i = 0; i < 100000; i++) { text[i] = 'a' + random_below(5); }
        sort_suffixes(100000);
        sum += longest_repeat(100000);
        for (i = 0; i < 60000; i++) {
            for (k = 0; k < 8; k++) { word[k] = 'a' + random_below(5); }
            if (occurs(word, 8, 100000)) { sum++; }
        }
    }
    printf("%d\n", sum);
    return 0;
}
