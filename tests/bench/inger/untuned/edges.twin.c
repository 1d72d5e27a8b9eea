/* Image filters: a blur in two passes, gradients, thinning to their peaks, and a threshold from the histogram. */
#include <stdio.h>
#include <stdlib.h>

unsigned seed = 12345;

int random_below(int limit)
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

unsigned char image[400][600], smooth[400][600], marks[400][600];
int rows[400][600], strength[400][600], weights[5];

void blur(void)
{
    int x, y, k;
    for (y = 0; y < 400; y++) {
        for (x = 2; x < 598; x++) {
            int sum = 0;
            for (k = 0; k < 5; k++) { sum += weights[k] * image[y][x + k - 2]; }
            rows[y][x] = sum;
        }
    }
    for (y = 2; y < 398; y++) {
        for (x = 0; x < 600; x++) {
            int sum = 128;
            for (k = 0; k < 5; k++) { sum += weights[k] * rows[y + k - 2][x]; }
            smooth[y][x] = sum / 256;
        }
    }
}

void gradients(void)
{
    int x, y;
    for (y = 1; y < 399; y++) {
        for (x = 1; x < 599; x++) {
            int dx = smooth[y][x + 1] - smooth[y][x - 1], dy = smooth[y + 1][x] - smooth[y - 1][x];
            strength[y][x] = dx * dx + dy * dy;
            marks[y][x] = abs(dx) > abs(dy) ? 1 : 0;
        }
    }
}

int thin(int least)
{
    int x, y, kept = 0;
    for (y = 1; y < 399; y++) {
        for (x = 1; x < 599; x++) {
            int own = strength[y][x], dx = marks[y][x], dy = 1 - dx;
            if (own > least && own >= strength[y + dy][x + dx] && own >= strength[y - dy][x - dx]) {
                marks[y][x] = 255;
                kept++;
            } else {
                marks[y][x] = 0;
            }
        }
    }
    return kept;
}

int middle_grey(void)
{
    int counts[256], x, y, seen = 0;
    for (x = 0; x < 256; x++) { counts[x] = 0; }
    for (y = 0; y < 400; y++) {
        for (x = 0; x < 600; x++) { counts[smooth[y][x]]++; }
    }
    for (x = 0; seen < 120000; x++) { seen += counts[x]; }
    return x;
}

int main(void)
{
    int round, x, y, sum = 0;
    weights[0] = 1;
    weights[1] = 4;
    weights[2] = 6;
    weights[3] = 4;
    weights[4] = 1;
    for (y = 0; y < 400; y++) {
        for (x = 0; x < 600; x++) {
            image[y][x] = (x / 40 + y / 25) % 3 * 80 + random_below(31);
        }
    }
    for (round = 0; round < 80; round++) {
        blur();
        gradients();
        sum += thin(middle_grey() + round);
    }
    printf("%d\n", sum);
    return 0;
}
