// A tokeniser for tags, attributes and entities, which checks that the tags nest.
module markup;
#import "stdio.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

char page[700000], *pieces[8];
int size, at, kinds[200000], starts[200000], lengths[200000], count;

class_of: char c -> int
{
    if (c >= 'a' && c <= 'z') { return 1; }
    if (c >= '0' && c <= '9') { return 2; }
    if (c == ' ' || c == '\n') { return 3; }
    return 0;
}

add: int kind; int first -> void
{
    kinds[count] = kind;
    starts[count] = first;
    lengths[count] = at - first;
    count = count + 1;
}

name: int kind -> void
{
    int first = at;
    while (class_of(page[at]) == 1 || class_of(page[at]) == 2) { at = at + 1; }
    add(kind, first);
}

tag: void -> void
{
    at = at + 1;
    if (page[at] == '/') {
        at = at + 1;
        name(2);
    } else {
        name(1);
    }
    while (page[at] != '>') {
        if (class_of(page[at]) == 3) {
            at = at + 1;
        } else if (page[at] == '=') {
            int first = at + 2;
            at = first;
            while (page[at] != '"') { at = at + 1; }
            add(4, first);
            at = at + 1;
        } else {
            name(3);
        }
    }
    at = at + 1;
}

scan: void -> void
{
    at = 0;
    count = 0;
    while (at < size) {
        int first = at;
        if (page[at] == '<') {
            tag();
        } else if (page[at] == '&') {
            at = at + 1;
            name(5);
            at = at + 1;
        } else {
            while (at < size && page[at] != '<' && page[at] != '&') { at = at + 1; }
            add(6, first);
        }
    }
}

mismatches: void -> int
{
    int open[64], depth = 0, i, k, wrong = 0;
    i = 0;
    while (i < count) {
        if (kinds[i] == 1 && depth < 64) {
            open[depth] = i;
            depth = depth + 1;
        } else if (kinds[i] == 2 && depth > 0) {
            depth = depth - 1;
            k = 0;
            while (k < lengths[i] && page[starts[i] + k] == page[starts[open[depth]] + k]) {
                k = k + 1;
            }
            if (k != lengths[open[depth]]) { wrong = wrong + 1; }
        }
        i = i + 1;
    }
    return wrong;
}

start main: void -> int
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
        char *piece = pieces[random_below(8)];
        while (*piece != 0) {
            page[size] = *piece;
            size = size + 1;
            piece = piece + 1;
        }
    }
    round = 0;
    while (round < 100) {
        scan();
        sum = sum + (count + mismatches());
        round = round + 1;
    }
    printf("%d\n", sum);
    return 0;
}
