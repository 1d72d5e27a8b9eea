/* Bit tricks: Gray codes, Hamming codes with parity, numbers of varying length, and products in a field of 256. */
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

unsigned char stream[600000];

int parity(int x)
{
    x ^= x >> 16;
    x ^= x >> 8;
    x ^= x >> 4;
    return (0x6996 >> (x & 15)) & 1;
}

int from_gray(int code)
{
    int value = 0;
    while (code != 0) {
        value ^= code;
        code >>= 1;
    }
    return value;
}

int syndrome(int word)
{
    return parity(word & 0x5555) | (parity(word & 0x6666) << 1) | (parity(word & 0x7878) << 2) | (parity(word & 0x7f80) << 3);
}

int corrected(int word)
{
    int wrong = syndrome(word);
    return wrong == 0 ? word : word ^ (1 << (wrong - 1));
}

int write_number(unsigned char *to, int value)
{
    int n = 0;
    while (value >= 128) {
        to[n] = value | 128;
        value >>= 7;
        n++;
    }
    to[n] = value;
    return n + 1;
}

int read_number(unsigned char *from, int *at)
{
    int value = 0, shift = 0;
    while (true) {
        unsigned char byte = from[*at];
        *at = *at + 1;
        value |= (byte & 127) << shift;
        if (byte < 128) { return value; }
        shift += 7;
    }
}

int product(int a, int b)
{
    int sum = 0;
    while (b > 0) {
        if ((b & 1) != 0) { sum ^= a; }
        a <<= 1;
        if (a > 255) { a ^= 0x11b; }
        b >>= 1;
    }
    return sum;
}

int main(void)
{
    int round, i;
    unsigned sum = 0;
    for (round = 0; round < 20; round++) {
        int size = 0, at = 0, check = 1;
        for (i = 0; i < 100000; i++) {
            size += write_number(stream + size, corrected(random_below(32749)) << (i % 7));
        }
        while (at < size) { sum += from_gray(read_number(stream, &at)); }
        for (i = 0; i < size; i++) { check = product(stream[i], check) ^ round ^ 129; }
        sum += check;
    }
    printf("%d\n", sum);
    return 0;
}
