// Conversions and division behind a small function: the spectral norm of a matrix.
#include <stdbool.h>
#include <stdio.h>
#include <math.h>

double u[1000], v[1000], between[1000];

double entry(int i, int j)
{
    return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1);
}

void apply(double *out, double *in, int n, bool transposed)
{
    int i = 0;
    while (i < n) {
        int j = 0;
        out[i] = 0.0;
        while (j < n) {
            out[i] = out[i] + (transposed ? entry(j, i) : entry(i, j)) * in[j];
            j = j + 1;
        }
        i = i + 1;
    }
}

int main(void)
{
    int i = 0;
    while (i < 1000) { u[i] = 1.0; i = i + 1; }
    i = 0;
    while (i < 20) {
        apply(between, u, 1000, false); apply(v, between, 1000, true);
        apply(between, v, 1000, false); apply(u, between, 1000, true);
        i = i + 1;
    }
    double uv = 0.0, vv = 0.0;
    i = 0;
    while (i < 1000) { uv = uv + u[i] * v[i]; vv = vv + v[i] * v[i]; i = i + 1; }
    printf("%.9f\n", sqrt(uv / vv));
}
