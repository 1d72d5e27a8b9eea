/* Searching in text: an automaton for many words, the Z function, and matching by shifted bits. */
#include <stdio.h>

unsigned seed = 12345;

int random_below(int limit)
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

unsigned char text[500000];
int moves[4000][8], fallback[4000], ends[4000], queue[4000], states = 1, z[500000], masks[8];

void add_word(unsigned char *word, int n)
{
    int i, state = 0;
    for (i = 0; i < n; i++) {
        if (moves[state][word[i]] == 0) {
            moves[state][word[i]] = states;
            states++;
        }
        state = moves[state][word[i]];
    }
    ends[state]++;
}

void link_states(void)
{
    int head, tail = 1, c;
    for (head = 0; head < tail; head++) {
        int state = queue[head];
        for (c = 0; c < 8; c++) {
            int to = moves[state][c], other = state == 0 ? 0 : moves[fallback[state]][c];
            if (to == 0) {
                moves[state][c] = other;
            } else {
                fallback[to] = other;
                ends[to] += ends[other];
                queue[tail] = to;
                tail++;
            }
        }
    }
}

int count_words(unsigned char *s, int n)
{
    int i, state = 0, count = 0;
    for (i = 0; i < n; i++) {
        state = moves[state][s[i]];
        count += ends[state];
    }
    return count;
}

int z_function(unsigned char *s, int n)
{
    int i, left = 0, right = 0, sum = 0;
    for (i = 1; i < n; i++) {
        int k = 0;
        if (i < right) { k = right - i < z[i - left] ? right - i : z[i - left]; }
        while (i + k < n && s[k] == s[i + k]) { k++; }
        if (i + k > right) {
            left = i;
            right = i + k;
        }
        z[i] = k;
        sum += k;
    }
    return sum;
}

int nearly(unsigned char *word, int m, unsigned char *s, int n)
{
    int i, count = 0;
    unsigned exact = 0, one_off = 0;
    for (i = 0; i < 8; i++) { masks[i] = 0; }
    for (i = 0; i < m; i++) { masks[word[i]] |= 1 << i; }
    for (i = 0; i < n; i++) {
        one_off = (((one_off << 1) | 1) & masks[s[i]]) | (exact << 1) | 1;
        exact = ((exact << 1) | 1) & masks[s[i]];
        if ((one_off & (1 << (m - 1))) != 0) { count++; }
    }
    return count;
}

int main(void)
{
    int i, sum = 0;
    for (i = 0; i < 500000; i++) { text[i] = random_below(8); }
    for (i = 0; i < 500; i++) { add_word(text + i * 90, 3 + i % 5); }
    link_states();
    for (i = 0; i < 30; i++) {
        sum += count_words(text + i, 499000) + z_function(text + i, 499000) + nearly(text + i, 6 + i % 4, text, 500000);
    }
    printf("%d\n", sum);
    return 0;
}
