// Butterflies and sines: a fast Fourier transform, there and back.
#include <stdio.h>
#include <math.h>

double re[4096], im[4096], cosines[2048], sines[2048];

void swap(double *a, double *b) { double t = *a; *a = *b; *b = t; }

int reverse(int n, int bits)
{
    int result = 0;
    while (bits > 0) { result = result << 1 | n & 1; n = n >> 1; bits = bits - 1; }
    return result;
}

void transform(double x[], double y[], int n, int bits, double sign)
{
    int i = 0, size = 2;
    while (i < n) {
        int j = reverse(i, bits);
        if (j > i) { swap(x + i, x + j); swap(y + i, y + j); }
        i = i + 1;
    }
    while (size <= n) {
        int half = size / 2, stride = n / size;
        i = 0;
        while (i < n) {
            int k = 0;
            while (k < half) {
                double c = cosines[k * stride], s = sign * sines[k * stride];
                double a = x[i + k + half] * c - y[i + k + half] * s, b = x[i + k + half] * s + y[i + k + half] * c;
                x[i + k + half] = x[i + k] - a;
                y[i + k + half] = y[i + k] - b;
                x[i + k] = x[i + k] + a;
                y[i + k] = y[i + k] + b;
                k = k + 1;
            }
            i = i + size;
        }
        size = size * 2;
    }
}

int main(void)
{
    int i = 0, round = 0;
    double peak = 0;
    while (i < 2048) { cosines[i] = cos(i * 3.141592653589793 / 2048); sines[i] = sin(i * 3.141592653589793 / 2048); i = i + 1; }
    i = 0;
    while (i < 4096) { re[i] = i * 37 % 101; i = i + 1; }
    while (round < 400) {
        transform(re, im, 4096, 12, -1.0);
        peak = peak + sqrt(re[round] * re[round] + im[round] * im[round]);
        transform(re, im, 4096, 12, 1.0);
        i = 0;
        while (i < 4096) { re[i] = re[i] / 4096; im[i] = im[i] / 4096; i = i + 1; }
        round = round + 1;
    }
    printf("%.4f\n", peak);
}
