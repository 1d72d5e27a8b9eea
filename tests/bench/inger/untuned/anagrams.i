// Words are sorted letter by letter and counted in a chained hash map, behind a Bloom filter.
module anagrams;
#import "stdio.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

char keys[60000][8], seen[65536];
int heads[16381], next[60000], counts[60000], entries;

hash: char *s; int sum -> int
{
    while (*s != 0) {
        sum = sum * 131 + *s;
        s = s + 1;
    }
    return sum & 0x7fffffff;
}

equal: char *a; char *b -> bool
{
    int i = 0;
    while (a[i] == b[i]) {
        if (a[i] == 0) { return true; }
        i = i + 1;
    }
    return false;
}

note: int bit -> bool
{
    bool was_set = (seen[bit / 8] & (1 << (bit % 8))) != 0;
    seen[bit / 8] = seen[bit / 8] | (1 << (bit % 8));
    return was_set;
}

count_word: char *word -> int
{
    int i, chain = hash(word, 0) % 16381;
    i = heads[chain];
    while (i != 0) {
        if (equal(keys[i], word)) {
            counts[i] = counts[i] + 1;
            return counts[i];
        }
        i = next[i];
    }
    entries = entries + 1;
    i = 0;
    while (word[i] != 0) { keys[entries][i] = word[i]; i = i + 1; }
    next[entries] = heads[chain];
    heads[chain] = entries;
    return 0;
}

start main: void -> int
{
    int round, i, most = 0;
    char word[8];
    round = 0;
    while (round < 1200000) {
        int n = 3 + random_below(5), count;
        i = 0;
        while (i < n) {
            char letter = 'a' + random_below(11);
            int k = i;
            while (k > 0 && word[k - 1] > letter) {
                word[k] = word[k - 1];
                k = k - 1;
            }
            word[k] = letter;
            i = i + 1;
        }
        word[n] = 0;
        if (note(hash(word, 7) % 524287)) {
            count = count_word(word);
            if (count > most) { most = count; }
        }
        round = round + 1;
    }
    printf("%d %d\n", entries, most);
    return 0;
}
