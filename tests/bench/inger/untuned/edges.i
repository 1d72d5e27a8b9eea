// Image filters: a blur in two passes, gradients, thinning to their peaks, and a threshold from the histogram.
module edges;
#import "stdio.ih"
#import "stdlib.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

char image[400][600], smooth[400][600], marks[400][600];
int rows[400][600], strength[400][600], weights[5];

blur: void -> void
{
    int x, y, k;
    y = 0;
    while (y < 400) {
        x = 2;
        while (x < 598) {
            int sum = 0;
            k = 0;
            while (k < 5) { sum = sum + weights[k] * image[y][x + k - 2]; k = k + 1; }
            rows[y][x] = sum;
            x = x + 1;
        }
        y = y + 1;
    }
    y = 2;
    while (y < 398) {
        x = 0;
        while (x < 600) {
            int sum = 128;
            k = 0;
            while (k < 5) { sum = sum + weights[k] * rows[y + k - 2][x]; k = k + 1; }
            smooth[y][x] = sum / 256;
            x = x + 1;
        }
        y = y + 1;
    }
}

gradients: void -> void
{
    int x, y;
    y = 1;
    while (y < 399) {
        x = 1;
        while (x < 599) {
            int dx = smooth[y][x + 1] - smooth[y][x - 1], dy = smooth[y + 1][x] - smooth[y - 1][x];
            strength[y][x] = dx * dx + dy * dy;
            marks[y][x] = abs(dx) > abs(dy) ? 1 : 0;
            x = x + 1;
        }
        y = y + 1;
    }
}

thin: int least -> int
{
    int x, y, kept = 0;
    y = 1;
    while (y < 399) {
        x = 1;
        while (x < 599) {
            int own = strength[y][x], dx = marks[y][x], dy = 1 - dx;
            if (own > least && own >= strength[y + dy][x + dx] && own >= strength[y - dy][x - dx]) {
                marks[y][x] = 255;
                kept = kept + 1;
            } else {
                marks[y][x] = 0;
            }
            x = x + 1;
        }
        y = y + 1;
    }
    return kept;
}

middle_grey: void -> int
{
    int counts[256], x, y, seen = 0;
    x = 0;
    while (x < 256) { counts[x] = 0; x = x + 1; }
    y = 0;
    while (y < 400) {
        x = 0;
        while (x < 600) { counts[smooth[y][x]] = counts[smooth[y][x]] + 1; x = x + 1; }
        y = y + 1;
    }
    x = 0;
    while (seen < 120000) { seen = seen + counts[x]; x = x + 1; }
    return x;
}

start main: void -> int
{
    int round, x, y, sum = 0;
    weights[0] = 1;
    weights[1] = 4;
    weights[2] = 6;
    weights[3] = 4;
    weights[4] = 1;
    y = 0;
    while (y < 400) {
        x = 0;
        while (x < 600) {
            image[y][x] = (x / 40 + y / 25) % 3 * 80 + random_below(31);
            x = x + 1;
        }
        y = y + 1;
    }
    round = 0;
    while (round < 80) {
        blur();
        gradients();
        sum = sum + (thin(middle_grey() + round));
        round = round + 1;
    }
    printf("%d\n", sum);
    return 0;
}
