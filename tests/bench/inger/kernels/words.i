// Strings: words are counted in a hash table, searched for, and sorted.
module words;
#import "stdio.ih"

char text[500000], pool[8192][16];
int tally[8192], ranking[8192];

lower: char c -> char { return c >= 'A' && c <= 'Z' ? c + 32 : c; }

compare: char *a, *b -> int
{
    while (*a != 0 && *a == *b) { a = a + 1; b = b + 1; }
    return *a - *b;
}

note: char *word -> void
{
    int hash = 5381, i;
    while (word[i] != 0) { hash = hash * 33 + word[i]; i = i + 1; }
    hash = hash & 8191;
    while (tally[hash] > 0 && compare(pool[hash], word) != 0) { hash = (hash + 1) % 8192; }
    if (tally[hash] == 0) {
        while (i >= 0) { pool[hash][i] = word[i]; i = i - 1; }
    }
    tally[hash] = tally[hash] + 1;
}

count: char *s -> void
{
    while (*s != 0) {
        char word[16];
        int length;
        while (lower(*s) >= 'a' && lower(*s) <= 'z') {
            if (length < 4) { word[length] = lower(*s); length = length + 1; }
            s = s + 1;
        }
        word[length] = 0;
        if (length > 0) { note(word); } else { s = s + 1; }
    }
}

occurrences: char *s, *part -> int
{
    int found, i;
    while (s[i] != 0) {
        int k;
        while (part[k] != 0 && s[i + k] == part[k]) { k = k + 1; }
        if (part[k] == 0) { found = found + 1; }
        i = i + 1;
    }
    return found;
}

rank: int n -> void
{
    int gap = n / 2, i;
    while (i < n) { ranking[i] = i; i = i + 1; }
    while (gap > 0) {
        i = gap;
        while (i < n) {
            int moved = ranking[i], j = i;
            while (j >= gap && compare(pool[ranking[j - gap]], pool[moved]) > 0) { ranking[j] = ranking[j - gap]; j = j - gap; }
            ranking[j] = moved;
            i = i + 1;
        }
        gap = gap / 2;
    }
}

start main: void -> void
{
    char *letters = "etaoinsETAO  -ei";
    int i, seed = 31, total;
    while (i < 499999) { seed = seed * 1664525 + 1013904223; text[i] = letters[seed >> 24 & 15]; i = i + 1; }
    i = 0;
    while (i < 12) {
        count(text);
        rank(8192);
        total = total + occurrences(text, "ten") + tally[ranking[8000 - i]];
        i = i + 1;
    }
    printf("%d\n", total);
}
