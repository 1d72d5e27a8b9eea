/* Floats in matrices: a regression by gradient descent, a Cholesky factor, and nearest neighbours. */
#include <math.h>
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

double samples[2000][20], targets[2000], weights[20], square[200][200], factor[200][200];

double predict(double *row, int n)
{
    int k;
    double sum = 0.0;
    for (k = 0; k < n; k++) { sum += weights[k] * row[k]; }
    return sum;
}

double descend(int count, int n)
{
    int i, k;
    double slope[20], loss = 0.0;
    for (k = 0; k < n; k++) { slope[k] = 0.0; }
    for (i = 0; i < count; i++) {
        double error = predict(samples[i], n) - targets[i];
        loss += error * error;
        for (k = 0; k < n; k++) { slope[k] += error * samples[i][k]; }
    }
    for (k = 0; k < n; k++) { weights[k] -= 0.1 * slope[k] / count; }
    return loss;
}

double cholesky(int n)
{
    int i, j, k;
    for (i = 0; i < n; i++) {
        for (j = 0; j <= i; j++) {
            double sum = square[i][j];
            for (k = 0; k < j; k++) { sum -= factor[i][k] * factor[j][k]; }
            factor[i][j] = i == j ? sqrt(sum) : sum / factor[j][j];
        }
    }
    return factor[n - 1][n - 1];
}

int neighbour(int own, int count, int n)
{
    int i, k, nearest = 0;
    double least = 1.0e9;
    for (i = 0; i < count; i++) {
        double distance = 0.0;
        for (k = 0; k < n; k++) { distance += fabs(samples[i][k] - samples[own][k]); }
        if (i != own && distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

int main(void)
{
    int i, k;
    double sum = 0.0;
    for (i = 0; i < 2000; i++) {
        for (k = 0; k < 20; k++) {
            samples[i][k] = random_below(997) / 997.0;
            targets[i] += k * samples[i][k];
        }
    }
    for (i = 0; i < 200; i++) {
        for (k = 0; k < 200; k++) { square[i][k] = i == k ? 9.0 : 1.0 / (1 + abs(i - k)); }
    }
    for (i = 0; i < 1000; i++) {
        sum += descend(2000, 20 - i % 2) + neighbour(i, 2000, 20 - i % 3);
    }
    for (i = 0; i < 40; i++) { sum += cholesky(200 - i % 3); }
    printf("%.3f\n", sum);
    return 0;
}
