// A queue and tests of bounds: breadth-first searches through a maze.
module maze;
#import "stdio.ih"

bool wall[300][300];
int steps[300][300], queue[90000], across[4], down[4];

is_open: int x, y -> bool { return x >= 0 && x < 300 && y >= 0 && y < 300 && !wall[y][x]; }

search: int x, y -> int
{
    int head, tail = 1, i, farthest;
    while (i < 300) {
        int j;
        while (j < 300) { steps[i][j] = -1; j = j + 1; }
        i = i + 1;
    }
    steps[y][x] = 0;
    queue[0] = y * 300 + x;
    while (head < tail) {
        int way;
        x = queue[head] % 300;
        y = queue[head] / 300;
        head = head + 1;
        while (way < 4) {
            int nx = x + across[way], ny = y + down[way];
            if (is_open(nx, ny) && steps[ny][nx] < 0) {
                steps[ny][nx] = steps[y][x] + 1;
                if (steps[ny][nx] > farthest) { farthest = steps[ny][nx]; }
                queue[tail] = ny * 300 + nx;
                tail = tail + 1;
            }
            way = way + 1;
        }
    }
    return farthest + tail;
}

start main: void -> void
{
    int i, seed = 23, total;
    across[0] = down[1] = 1;
    across[2] = down[3] = -1;
    while (i < 90000) {
        seed = seed * 1664525 + 1013904223;
        wall[i / 300][i % 300] = (seed >> 20 & 255) < 70;
        i = i + 1;
    }
    i = 0;
    while (i < 70) { total = total + search(i * 4, 150); i = i + 1; }
    printf("%d\n", total);
}
