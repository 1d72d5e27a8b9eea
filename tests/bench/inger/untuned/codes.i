// Bit tricks: Gray codes, Hamming codes with parity, numbers of varying length, and products in a field of 256.
module codes;
#import "stdio.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

char stream[600000];

parity: int x -> int
{
    x = x ^ (x >> 16);
    x = x ^ (x >> 8);
    x = x ^ (x >> 4);
    return (0x6996 >> (x & 15)) & 1;
}

from_gray: int code -> int
{
    int value = 0;
    while (code != 0) {
        value = value ^ code;
        code = code >> 1;
    }
    return value;
}

syndrome: int word -> int
{
    return parity(word & 0x5555) | (parity(word & 0x6666) << 1) | (parity(word & 0x7878) << 2) | (parity(word & 0x7f80) << 3);
}

corrected: int word -> int
{
    int wrong = syndrome(word);
    return wrong == 0 ? word : word ^ (1 << (wrong - 1));
}

write_number: char *to; int value -> int
{
    int n = 0;
    while (value >= 128) {
        to[n] = value | 128;
        value = value >> 7;
        n = n + 1;
    }
    to[n] = value;
    return n + 1;
}

read_number: char *from; int *at -> int
{
    int value = 0, shift = 0;
    while (true) {
        char byte = from[*at];
        *at = *at + 1;
        value = value | ((byte & 127) << shift);
        if (byte < 128) { return value; }
        shift = shift + 7;
    }
}

product: int a; int b -> int
{
    int sum = 0;
    while (b > 0) {
        if ((b & 1) != 0) { sum = sum ^ a; }
        a = a << 1;
        if (a > 255) { a = a ^ 0x11b; }
        b = b >> 1;
    }
    return sum;
}

start main: void -> int
{
    int round, i;
    int sum = 0;
    round = 0;
    while (round < 20) {
        int size = 0, at = 0, check = 1;
        i = 0;
        while (i < 100000) {
            size = size + (write_number(stream + size, corrected(random_below(32749)) << (i % 7)));
            i = i + 1;
        }
        while (at < size) { sum = sum + from_gray(read_number(stream, &at)); }
        i = 0;
        while (i < size) { check = product(stream[i], check) ^ round ^ 129; i = i + 1; }
        sum = sum + check;
        round = round + 1;
    }
    printf("%d\n", sum);
    return 0;
}
