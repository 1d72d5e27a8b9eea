// Tests that give a bool, in short loops: a sudoku is solved by backtracking.
#include <stdbool.h>
#include <stdio.h>

int grid[9][9], steps;

bool fits(int row, int column, int digit)
{
    int i = 0;
    while (i < 9) {
        if (grid[row][i] == digit || grid[i][column] == digit) { return false; }
        i = i + 1;
    }
    int top = row - row % 3, left = column - column % 3;
    i = 0;
    while (i < 3) {
        int j = 0;
        while (j < 3) {
            if (grid[top + i][left + j] == digit) { return false; }
            j = j + 1;
        }
        i = i + 1;
    }
    return true;
}

bool solve(int cell)
{
    if (cell == 81) { return true; }
    int row = cell / 9, column = cell % 9, digit = 1;
    if (grid[row][column] != 0) { return solve(cell + 1); }
    while (digit <= 9) {
        steps = steps + 1;
        if (fits(row, column, digit)) {
            grid[row][column] = digit;
            if (solve(cell + 1)) { return true; }
            grid[row][column] = 0;
        }
        digit = digit + 1;
    }
    return false;
}

int main(void)
{
    unsigned char *puzzle = "800000000003600000070090200050007000000045700000100030001000068008500010090000400";
    int round = 0;
    while (round < 16) {
        int i = 0;
        while (i < 81) { grid[i / 9][i % 9] = puzzle[i] - '0'; i = i + 1; }
        solve(0);
        round = round + 1;
    }
    printf("%d %d\n", steps, grid[8][8]);
}
