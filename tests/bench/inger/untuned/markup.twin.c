/* A tokeniser for tags, attributes and entities, which checks that the tags nest. */
#include <stdio.h>

unsigned seed = 12345;

int random_below(int limit)
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

unsigned char page[700000], *pieces[8];
int size, at, kinds[200000], starts[200000], lengths[200000], count;

int class_of(unsigned char c)
{
    if (c >= 'a' && c <= 'z') { return 1; }
    if (c >= '0' && c <= '9') { return 2; }
    if (c == ' ' || c == '\n') { return 3; }
    return 0;
}

void add(int kind, int first)
{
    kinds[count] = kind;
    starts[count] = first;
    lengths[count] = at - first;
    count++;
}

void name(int kind)
{
    int first = at;
    while (class_of(page[at]) == 1 || class_of(page[at]) == 2) { at++; }
    add(kind, first);
}

void tag(void)
{
    at++;
    if (page[at] == '/') {
        at++;
        name(2);
    } else {
        name(1);
    }
    while (page[at] != '>') {
        if (class_of(page[at]) == 3) {
            at++;
        } else if (page[at] == '=') {
            int first = at + 2;
            at = first;
            while (page[at] != '"') { at++; }
            add(4, first);
            at++;
        } else {
            name(3);
        }
    }
    at++;
}

void scan(void)
{
    at = 0;
    count = 0;
    while (at < size) {
        int first = at;
        if (page[at] == '<') {
            tag();
        } else if (page[at] == '&') {
            at++;
            name(5);
            at++;
        } else {
            while (at < size && page[at] != '<' && page[at] != '&') { at++; }
            add(6, first);
        }
    }
}

int mismatches(void)
{
    int open[64], depth = 0, i, k, wrong = 0;
    for (i = 0; i < count; i++) {
        if (kinds[i] == 1 && depth < 64) {
            open[depth] = i;
            depth++;
        } else if (kinds[i] == 2 && depth > 0) {
            depth--;
            k = 0;
            while (k < lengths[i] && page[starts[i] + k] == page[starts[open[depth]] + k]) {
                k++;
            }
            if (k != lengths[open[depth]]) { wrong++; }
        }
    }
    return wrong;
}

int main(void)
{
    int round, sum = 0;
    pieces[0] = "<section id=\"main\" lang=\"en\">";
    pieces[1] = "</section>\n";
    pieces[2] = "<h2>";
    pieces[3] = "</h2>";
    pieces[4] = "plain words, and more of them. ";
    pieces[5] = "&amp;";
    pieces[6] = "<a href=\"index.html\">here</a>";
    pieces[7] = "12 ";
    while (size < 690000) {
        unsigned char *piece = pieces[random_below(8)];
        while (*piece != 0) {
            page[size] = *piece;
            size++;
            piece++;
        }
    }
    for (round = 0; round < 100; round++) {
        scan();
        sum += count + mismatches();
    }
    printf("%d\n", sum);
    return 0;
}
