/* Words are sorted letter by letter and counted in a chained hash map, behind a Bloom filter. */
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

unsigned char keys[60000][8], seen[65536];
int heads[16381], next[60000], counts[60000], entries;

int hash(unsigned char *s, unsigned sum)
{
    while (*s != 0) {
        sum = sum * 131 + *s;
        s++;
    }
    return sum & 0x7fffffff;
}

bool equal(unsigned char *a, unsigned char *b)
{
    int i = 0;
    while (a[i] == b[i]) {
        if (a[i] == 0) { return true; }
        i++;
    }
    return false;
}

bool note(int bit)
{
    bool was_set = (seen[bit / 8] & (1 << (bit % 8))) != 0;
    seen[bit / 8] |= 1 << (bit % 8);
    return was_set;
}

int count_word(unsigned char *word)
{
    int i, chain = hash(word, 0) % 16381;
    for (i = heads[chain]; i != 0; i = next[i]) {
        if (equal(keys[i], word)) {
            counts[i]++;
            return counts[i];
        }
    }
    entries++;
    for (i = 0; word[i] != 0; i++) { keys[entries][i] = word[i]; }
    next[entries] = heads[chain];
    heads[chain] = entries;
    return 0;
}

int main(void)
{
    int round, i, most = 0;
    unsigned char word[8];
    for (round = 0; round < 1200000; round++) {
        int n = 3 + random_below(5), count;
        for (i = 0; i < n; i++) {
            unsigned char letter = 'a' + random_below(11);
            int k = i;
            while (k > 0 && word[k - 1] > letter) {
                word[k] = word[k - 1];
                k--;
            }
            word[k] = letter;
        }
        word[n] = 0;
        if (note(hash(word, 7) % 524287)) {
            count = count_word(word);
            if (count > most) { most = count; }
        }
    }
    printf("%d %d\n", entries, most);
    return 0;
}
