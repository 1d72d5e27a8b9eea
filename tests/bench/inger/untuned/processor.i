// A processor of eight bits with flags, whose program sums and stirs its memory.
module processor;
#import "stdio.ih"

char memory[65536], a, x, y;
int pc, cycles;
bool is_zero, has_carry;

fetch: void -> int
{
    int byte = memory[pc];
    pc = (pc + 1) & 65535;
    return byte;
}

address: void -> int
{
    int low = fetch();
    return low + 256 * fetch();
}

flagged: int value -> char
{
    is_zero = (value & 255) == 0;
    return value;
}

add: int value -> void
{
    int sum = a + value + (has_carry ? 1 : 0);
    has_carry = sum > 255;
    a = flagged(sum);
}

branch_if: bool holds -> void
{
    int by = fetch();
    if (holds) {
        pc = pc + (by < 128 ? by : by - 256);
        cycles = cycles + 1;
    }
}

step: void -> bool
{
    int at;
    cycles = cycles + 2;
    switch (fetch()) {
        case 1 { a = flagged(fetch()); }
        case 2 { a = flagged(memory[address() + x]); }
        case 3 { at = address(); memory[at + x] = a; }
        case 4 { add(memory[address() + y]); }
        case 5 { a = flagged(a ^ fetch()); }
        case 6 { x = flagged(x + 1); }
        case 7 { y = flagged(y - 1); }
        case 8 { has_carry = a > 127; a = flagged(a * 2); }
        case 9 { branch_if(!is_zero); }
        case 10 { branch_if(has_carry); }
        case 11 { pc = address(); }
        default { return false; }
    }
    return true;
}

start main: void -> int
{
    int i;
    char *program = "\x02\x00\x10\x04\x00\x10\x08\x0a\x02\x05\x1d\x03\x00\x10\x06\x09\xef\x07\x09\xec";
    i = 0;
    while (i < 20) { memory[i] = program[i]; i = i + 1; }
    i = 0;
    while (i < 256) { memory[4096 + i] = i * i / 3; i = i + 1; }
    i = 0;
    while (i < 50) {
        bool runs = true;
        pc = 0;
        while (runs) { runs = step(); }
        i = i + 1;
    }
    printf("%d %d\n", cycles, memory[4100]);
    return 0;
}
