// Backtracking over global arrays: the solutions of the queens problem.
module queens;
#import "stdio.ih"

bool column_taken[16], rising[32], falling[32];
int solutions;

place: int row, size -> void
{
    if (row == size) { solutions = solutions + 1; return; }
    int column = 0;
    while (column < size) {
        if (!column_taken[column] && !rising[row + column] && !falling[row - column + size]) {
            column_taken[column] = rising[row + column] = falling[row - column + size] = true;
            place(row + 1, size);
            column_taken[column] = rising[row + column] = falling[row - column + size] = false;
        }
        column = column + 1;
    }
}

start main: void -> void
{
    place(0, 12);
    printf("%d\n", solutions);
}
