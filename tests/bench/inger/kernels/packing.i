// Bits and bytes: a text is packed by matching earlier parts, checked, and unpacked.
module packing;
#import "stdio.ih"

char plain[300000], packed[400000], unpacked[300000];
int head[4096], previous[300000], table[256];
int bits, filled, written, taken;

put: int value, count -> void
{
    bits = bits | value << filled;
    filled = filled + count;
    while (filled >= 8) {
        packed[written] = bits;
        written = written + 1;
        bits = bits >> 8;
        filled = filled - 8;
    }
}

get: int count -> int
{
    while (filled < count) {
        bits = bits | packed[taken] << filled;
        taken = taken + 1;
        filled = filled + 8;
    }
    int value = bits & (1 << count) - 1;
    bits = bits >> count;
    filled = filled - count;
    return value;
}

hash: char *s -> int { return (s[0] << 8 ^ s[1] << 4 ^ s[2]) & 4095; }

pack: char *text; int length -> void
{
    int at;
    while (at < 4096) { head[at] = -1; at = at + 1; }
    at = bits = filled = written = 0;
    while (at < length) {
        int best, distance, tries = 8;
        if (at + 18 < length) {
            int key = hash(text + at), other = head[key];
            previous[at] = other;
            head[key] = at;
            while (other >= 0 && at - other < 4096 && tries > 0) {
                int same;
                while (same < 18 && text[other + same] == text[at + same]) { same = same + 1; }
                if (same > best) { best = same; distance = at - other; }
                other = previous[other];
                tries = tries - 1;
            }
        }
        if (best >= 3) { put(1, 1); put(distance, 12); put(best - 3, 4); at = at + best; }
        else { put(text[at] << 1, 9); at = at + 1; }
    }
    put(0, 7);
}

unpack: char *text; int length -> void
{
    int at;
    bits = filled = taken = 0;
    while (at < length) {
        if (get(1) == 0) { text[at] = get(8); at = at + 1; continue; }
        int distance = get(12);
        int count = get(4) + 3;
        while (count > 0) { text[at] = text[at - distance]; at = at + 1; count = count - 1; }
    }
}

checksum: char *data; int length -> int
{
    int sum = -1, i;
    while (i < length) { sum = table[(sum ^ data[i]) & 255] ^ sum >> 8 & 16777215; i = i + 1; }
    return ~sum;
}

start main: void -> void
{
    int i, seed = 11, total;
    while (i < 256) {
        int entry = i, k;
        while (k < 8) {
            if ((entry & 1) == 1) { entry = entry >> 1 & 2147483647 ^ -306674912; } else { entry = entry >> 1 & 2147483647; }
            k = k + 1;
        }
        table[i] = entry;
        i = i + 1;
    }
    i = 0;
    while (i < 300000) {
        seed = seed * 1664525 + 1013904223;
        plain[i] = i > 100 && (seed >> 8 & 7) != 0 ? plain[i - 37 - (i >> 4 & 31)] : 'a' + (seed >> 24 & 15);
        i = i + 1;
    }
    i = 0;
    while (i < 20) {
        pack(plain, 300000);
        unpack(unpacked, 300000);
        total = total * 3 + written + checksum(unpacked, 300000);
        i = i + 1;
    }
    printf("%d\n", total);
}
