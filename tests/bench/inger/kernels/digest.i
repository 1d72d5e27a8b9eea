// More live values than registers: rounds of shifts and sums in the manner of SHA-256.
module digest;
#import "stdio.ih"

int state[8];

turn: int word, count -> int
{
    return (word >> count & ~(-1 << (32 - count))) | word << (32 - count);
}

compress: int *block -> void
{
    int w[64];
    int i = 0;
    while (i < 16) { w[i] = block[i]; i = i + 1; }
    while (i < 64) {
        int low = turn(w[i - 15], 7) ^ turn(w[i - 15], 18) ^ w[i - 15] >> 3;
        int high = turn(w[i - 2], 17) ^ turn(w[i - 2], 19) ^ w[i - 2] >> 10;
        w[i] = w[i - 16] + low + w[i - 7] + high;
        i = i + 1;
    }
    int a = state[0], b = state[1], c = state[2], d = state[3];
    int e = state[4], f = state[5], g = state[6], h = state[7];
    i = 0;
    while (i < 64) {
        int first = h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + ((e & f) ^ (~e & g)) + i * 0x428a2f99 + w[i];
        int second = (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g; g = f; f = e; e = d + first;
        d = c; c = b; b = a; a = first + second;
        i = i + 1;
    }
    state[0] = state[0] + a; state[1] = state[1] + b; state[2] = state[2] + c; state[3] = state[3] + d;
    state[4] = state[4] + e; state[5] = state[5] + f; state[6] = state[6] + g; state[7] = state[7] + h;
}

start main: void -> void
{
    int block[16];
    int round = 0;
    while (round < 16) { block[round] = round; round = round + 1; }
    while (round < 600000) { block[round & 15] = round; compress(block); round = round + 1; }
    printf("%08x %08x\n", state[0], state[7]);
}
