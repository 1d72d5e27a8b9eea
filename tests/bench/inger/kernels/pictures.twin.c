/* Images on the heap: colour to grey, scaling, erosion, and counting connected areas. */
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

void to_grey(unsigned char *rgb, unsigned char *grey, int n)
{
    int i;
    for (i = 0; i < n; i++) {
        grey[i] = (77 * rgb[3 * i] + 150 * rgb[3 * i + 1] + 29 * rgb[3 * i + 2]) >> 8;
    }
}

void enlarge(unsigned char *from, unsigned char *to, int w, int h, int step)
{
    int x, y;
    for (y = 0; y < h; y++) {
        for (x = 0; x < w; x++) {
            int u = x * step, v = y * step, at = (v >> 8) * w + (u >> 8), top, bottom;
            u &= 255;
            v &= 255;
            top = from[at] * (256 - u) + from[at + 1] * u;
            bottom = from[at + w] * (256 - u) + from[at + w + 1] * u;
            to[y * w + x] = (top * (256 - v) + bottom * v) >> 16;
        }
    }
}

void erode(unsigned char *from, unsigned char *to, int w, int h, int radius)
{
    int x, y, dx, dy;
    for (y = radius; y < h - radius; y++) {
        for (x = radius; x < w - radius; x++) {
            int darkest = 255;
            for (dy = -radius; dy <= radius; dy++) {
                for (dx = -radius; dx <= radius; dx++) {
                    int v = from[(y + dy) * w + x + dx];
                    if (v < darkest) { darkest = v; }
                }
            }
            to[y * w + x] = darkest;
        }
    }
}

int areas(unsigned char *image, int *labels, int w, int h)
{
    int x, y, count = 0;
    for (y = 1; y < h; y++) {
        for (x = 1; x < w; x++) {
            int at = y * w + x;
            if (image[at] < 90) {
                labels[at] = 0;
            } else if (labels[at - 1] != 0) {
                labels[at] = labels[at - 1];
            } else if (labels[at - w] != 0) {
                labels[at] = labels[at - w];
            } else {
                count++;
                labels[at] = count;
            }
        }
    }
    return count;
}

int main(void)
{
    int round, i, w = 640, h = 480, sum = 0;
    unsigned char *rgb = malloc(3 * w * h), *a = calloc(w * h, 1), *b = calloc(w * h, 1);
    int *labels = calloc(w * h, 4);
    for (i = 0; i < 3 * w * h; i++) { rgb[i] = random_below(256); }
    for (round = 0; round < 20; round++) {
        to_grey(rgb, a, w * h);
        enlarge(a, b, w, h, 30 + round * 5);
        erode(b, a, w, h, 1 + round % 2);
        sum += areas(a, labels, w, h);
    }
    printf("%d\n", sum);
    return 0;
}
