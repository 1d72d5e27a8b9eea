// Solves a sudoku by backtracking, with a set of bits for each row, column and box.
module sudoku;
#import "stdio.ih"

char board[82] = "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79";
int taken[3][9];

// The sets of the row, the column and the box of a cell.
sets_of: int cell; int *sets[] -> void
{
    sets[0] = &taken[0][cell / 9];
    sets[1] = &taken[1][cell % 9];
    sets[2] = &taken[2][cell / 27 * 3 + cell % 9 / 3];
}

toggle: int cell, digit -> void
{
    int *sets[3], i;
    sets_of(cell, sets);
    while (i < 3) {
        *sets[i] = *sets[i] ^ 1 << digit;
        i = i + 1;
    }
}

solve: int cell -> bool
{
    if (cell == 81) { return true; }
    if (board[cell] != '.') { return solve(cell + 1); }

    int *sets[3], digit = 1;
    sets_of(cell, sets);
    while (digit <= 9) {
        if (((*sets[0] | *sets[1] | *sets[2]) & 1 << digit) == 0) {
            toggle(cell, digit);
            if (solve(cell + 1)) {
                board[cell] = '0' + digit;
                return true;
            }
            toggle(cell, digit);
        }
        digit = digit + 1;
    }
    return false;
}

start main: void -> int
{
    int cell, row;
    while (cell < 81) {
        if (board[cell] != '.') { toggle(cell, board[cell] - '0'); }
        cell = cell + 1;
    }
    if (!solve(0)) {
        puts("There is no solution.");
        return 1;
    }
    while (row < 9) {
        printf("%.9s\n", board + row * 9);
        row = row + 1;
    }
    return 0;
}
