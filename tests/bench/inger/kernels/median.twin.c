// A small sort for each pixel, and cosine transforms of blocks: an image is cleaned and coded.
#include <stdio.h>
#include <stdlib.h>
#include <math.h>

double basis[8][8];

int middle(unsigned char *image, int width, int x, int y)
{
    int window[9], count = 0, dy = -1;
    while (dy <= 1) {
        int dx = -1;
        while (dx <= 1) {
            int value = image[(y + dy) * width + x + dx], k = count;
            while (k > 0 && window[k - 1] > value) { window[k] = window[k - 1]; k = k - 1; }
            window[k] = value;
            count = count + 1;
            dx = dx + 1;
        }
        dy = dy + 1;
    }
    return window[4];
}

double energy(unsigned char *block, int width)
{
    double rows[8][8], total = 0;
    int u = 0;
    while (u < 8) {
        int y = 0;
        while (y < 8) {
            double sum = 0;
            int x = 0;
            while (x < 8) { sum = sum + basis[u][x] * (block[y * width + x] - 128); x = x + 1; }
            rows[y][u] = sum;
            y = y + 1;
        }
        u = u + 1;
    }
    u = 0;
    while (u < 8) {
        int v = 0;
        while (v < 8) {
            double sum = 0;
            int y = 0;
            while (y < 8) { sum = sum + basis[v][y] * rows[y][u]; y = y + 1; }
            if (fabs(sum) > 20.0) { total = total + fabs(sum); }
            v = v + 1;
        }
        u = u + 1;
    }
    return total;
}

int main(void)
{
    int width = 320, height = 240, i = 0, seed = 29, round = 0;
    unsigned char *image = malloc(width * height), *clean = calloc(width, height);
    double total = 0;
    while (i < 64) { basis[i / 8][i % 8] = cos((2 * (i % 8) + 1) * (i / 8) * 0.19634954084936207) / 2; i = i + 1; }
    while (round < 14) {
        i = 0;
        while (i < width * height) { seed = seed * 1664525 + 1013904223; image[i] = i % width / 2 + (seed >> 26 & 63); i = i + 1; }
        int y = 1;
        while (y < height - 1) {
            int x = 1;
            while (x < width - 1) { clean[y * width + x] = middle(image, width, x, y); x = x + 1; }
            y = y + 1;
        }
        i = 0;
        while (i < width * height - 8 * width) { total = total + energy(clean + i, width); i = i + 24; }
        round = round + 1;
    }
    printf("%.3f\n", total);
}
