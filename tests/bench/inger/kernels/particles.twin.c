// Local arrays that are filled first, and choices between floats: clusters, a median and matrices.
#include <stdio.h>
#include <math.h>

double points[4000][4], means[8][4];
int group[4000];

double apart(double a[], double b[])
{
    double sum = 0;
    int k = 0;
    while (k < 4) { double d = a[k] - b[k]; sum = sum + d * d; k = k + 1; }
    return sum;
}

void cluster(int n)
{
    double sums[8][4] = {0};
    int sizes[8] = {0}, i = 0;
    while (i < n) {
        int best = 0, c = 0, k = 0;
        double least = 1.0e30;
        while (c < 8) {
            double d = apart(points[i], means[c]);
            if (d < least) { least = d; best = c; }
            c = c + 1;
        }
        group[i] = best;
        sizes[best] = sizes[best] + 1;
        while (k < 4) { sums[best][k] = sums[best][k] + points[i][k]; k = k + 1; }
        i = i + 1;
    }
    i = 0;
    while (i < 32) {
        if (sizes[i / 4] > 0) { means[i / 4][i % 4] = sums[i / 4][i % 4] / sizes[i / 4]; }
        i = i + 1;
    }
}

void turn(double m[][4], double angle)
{
    double step[4][4] = {0}, product[4][4];
    int i = 0;
    while (i < 4) { step[i][i] = 1.0; i = i + 1; }
    step[0][1] = angle;
    step[1][0] = -angle;
    i = 0;
    while (i < 4) {
        int j = 0;
        while (j < 4) {
            double sum = 0;
            int k = 0;
            while (k < 4) { sum = sum + m[i][k] * step[k][j]; k = k + 1; }
            product[i][j] = sum;
            j = j + 1;
        }
        i = i + 1;
    }
    i = 0;
    while (i < 16) { m[i / 4][i % 4] = product[i / 4][i % 4]; i = i + 1; }
}

int mix(int seed)
{
    int words[64], i = 0, sum = 0;
    while (i < 16) { seed = seed * 69069 + 1; words[i] = seed; i = i + 1; }
    while (i < 64) { words[i] = words[i - 3] ^ words[i - 8] + words[i - 16]; i = i + 1; }
    i = 0;
    while (i < 64) { sum = sum + words[i]; i = i + 1; }
    return sum;
}

int main(void)
{
    int i = 0, seed = 1;
    double total = 0;
    while (i < 16000) {
        seed = seed * 1664525 + 1013904223;
        points[i / 4][i % 4] = (seed >> 16) / 100.0;
        means[i / 4 % 8][i % 4] = points[i / 4][i % 4];
        i = i + 1;
    }
    i = 0;
    while (i < 200) { cluster(4000); i = i + 1; }
    i = 0;
    while (i < 500000) {
        turn(means, 0.00001);
        seed = mix(seed);
        total = total + floor(means[0][0] + (seed & 3));
        i = i + 1;
    }
    printf("%.4f %d\n", total, group[77]);
}
