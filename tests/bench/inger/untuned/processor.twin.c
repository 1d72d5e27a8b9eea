/* A processor of eight bits with flags, whose program sums and stirs its memory. */
#include <stdbool.h>
#include <stdio.h>

unsigned char memory[65536], a, x, y;
int pc, cycles;
bool is_zero, has_carry;

int fetch(void)
{
    int byte = memory[pc];
    pc = (pc + 1) & 65535;
    return byte;
}

int address(void)
{
    int low = fetch();
    return low + 256 * fetch();
}

unsigned char flagged(int value)
{
    is_zero = (value & 255) == 0;
    return value;
}

void add(int value)
{
    int sum = a + value + (has_carry ? 1 : 0);
    has_carry = sum > 255;
    a = flagged(sum);
}

void branch_if(bool holds)
{
    int by = fetch();
    if (holds) {
        pc += by < 128 ? by : by - 256;
        cycles++;
    }
}

bool step(void)
{
    int at;
    cycles += 2;
    switch (fetch()) {
        case 1: { a = flagged(fetch()); } break;
        case 2: { a = flagged(memory[address() + x]); } break;
        case 3: { at = address(); memory[at + x] = a; } break;
        case 4: { add(memory[address() + y]); } break;
        case 5: { a = flagged(a ^ fetch()); } break;
        case 6: { x = flagged(x + 1); } break;
        case 7: { y = flagged(y - 1); } break;
        case 8: { has_carry = a > 127; a = flagged(a * 2); } break;
        case 9: { branch_if(!is_zero); } break;
        case 10: { branch_if(has_carry); } break;
        case 11: { pc = address(); } break;
        default: { return false; } break;
    }
    return true;
}

int main(void)
{
    int i;
    unsigned char *program = "\x02\x00\x10\x04\x00\x10\x08\x0a\x02\x05\x1d\x03\x00\x10\x06\x09\xef\x07\x09\xec";
    for (i = 0; i < 20; i++) { memory[i] = program[i]; }
    for (i = 0; i < 256; i++) { memory[4096 + i] = i * i / 3; }
    for (i = 0; i < 50; i++) {
        bool runs = true;
        pc = 0;
        while (runs) { runs = step(); }
    }
    printf("%d %d\n", cycles, memory[4100]);
    return 0;
}
