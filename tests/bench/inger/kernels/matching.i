// Searching in text: an automaton for many words, the Z function, and matching by shifted bits.
module matching;
#import "stdio.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

char text[500000];
int moves[4000][8], fallback[4000], ends[4000], queue[4000], states = 1, z[500000], masks[8];

add_word: char *word; int n -> void
{
    int i, state = 0;
    i = 0;
    while (i < n) {
        if (moves[state][word[i]] == 0) {
            moves[state][word[i]] = states;
            states = states + 1;
        }
        state = moves[state][word[i]];
        i = i + 1;
    }
    ends[state] = ends[state] + 1;
}

link_states: void -> void
{
    int head, tail = 1, c;
    head = 0;
    while (head < tail) {
        int state = queue[head];
        c = 0;
        while (c < 8) {
            int to = moves[state][c], other = state == 0 ? 0 : moves[fallback[state]][c];
            if (to == 0) {
                moves[state][c] = other;
            } else {
                fallback[to] = other;
                ends[to] = ends[to] + ends[other];
                queue[tail] = to;
                tail = tail + 1;
            }
            c = c + 1;
        }
        head = head + 1;
    }
}

count_words: char *s; int n -> int
{
    int i, state = 0, count = 0;
    i = 0;
    while (i < n) {
        state = moves[state][s[i]];
        count = count + ends[state];
        i = i + 1;
    }
    return count;
}

z_function: char *s; int n -> int
{
    int i, left = 0, right = 0, sum = 0;
    i = 1;
    while (i < n) {
        int k = 0;
        if (i < right) { k = right - i < z[i - left] ? right - i : z[i - left]; }
        while (i + k < n && s[k] == s[i + k]) { k = k + 1; }
        if (i + k > right) {
            left = i;
            right = i + k;
        }
        z[i] = k;
        sum = sum + k;
        i = i + 1;
    }
    return sum;
}

nearly: char *word; int m; char *s; int n -> int
{
    int i, count = 0;
    int exact = 0, one_off = 0;
    i = 0;
    while (i < 8) { masks[i] = 0; i = i + 1; }
    i = 0;
    while (i < m) { masks[word[i]] = masks[word[i]] | (1 << i); i = i + 1; }
    i = 0;
    while (i < n) {
        one_off = (((one_off << 1) | 1) & masks[s[i]]) | (exact << 1) | 1;
        exact = ((exact << 1) | 1) & masks[s[i]];
        if ((one_off & (1 << (m - 1))) != 0) { count = count + 1; }
        i = i + 1;
    }
    return count;
}

start main: void -> int
{
    int i, sum = 0;
    i = 0;
    while (i < 500000) { text[i] = random_below(8); i = i + 1; }
    i = 0;
    while (i < 500) { add_word(text + i * 90, 3 + i % 5); i = i + 1; }
    link_states();
    i = 0;
    while (i < 30) {
        sum = sum + (count_words(text + i, 499000) + z_function(text + i, 499000) + nearly(text + i, 6 + i % 4, text, 500000));
        i = i + 1;
    }
    printf("%d\n", sum);
    return 0;
}
