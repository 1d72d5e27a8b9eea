// Neighbours in a grid of bytes: Conway's game of life.
module life;
#import "stdio.ih"

char board[130][130], next[130][130];

step: char to[][130], from[][130]; int size -> int
{
    int alive = 0, y = 1;
    while (y <= size) {
        int x = 1;
        while (x <= size) {
            int around = from[y - 1][x - 1] + from[y - 1][x] + from[y - 1][x + 1] + from[y][x - 1]
                + from[y][x + 1] + from[y + 1][x - 1] + from[y + 1][x] + from[y + 1][x + 1];
            if (around == 3 || (around == 2 && from[y][x] == 1)) { to[y][x] = 1; } else { to[y][x] = 0; }
            alive = alive + to[y][x];
            x = x + 1;
        }
        y = y + 1;
    }
    return alive;
}

start main: void -> void
{
    int seed = 7, total = 0, i = 0;
    while (i < 128 * 128) {
        seed = seed * 1664525 + 1013904223;
        board[1 + i / 128][1 + i % 128] = seed >> 16 & 1;
        i = i + 1;
    }
    i = 0;
    while (i < 2000) {
        total = total + step(next, board, 128);
        total = total + step(board, next, 128);
        i = i + 1;
    }
    printf("%d\n", total);
}
