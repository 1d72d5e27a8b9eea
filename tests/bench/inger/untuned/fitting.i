// Floats in matrices: a regression by gradient descent, a Cholesky factor, and nearest neighbours.
module fitting;
#import "stdio.ih"
#import "math.ih"
#import "stdlib.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

float samples[2000][20], targets[2000], weights[20], square[200][200], factor[200][200];

predict: float *row; int n -> float
{
    int k;
    float sum = 0.0;
    k = 0;
    while (k < n) { sum = sum + weights[k] * row[k]; k = k + 1; }
    return sum;
}

descend: int count; int n -> float
{
    int i, k;
    float slope[20], loss = 0.0;
    k = 0;
    while (k < n) { slope[k] = 0.0; k = k + 1; }
    i = 0;
    while (i < count) {
        float error = predict(samples[i], n) - targets[i];
        loss = loss + error * error;
        k = 0;
        while (k < n) { slope[k] = slope[k] + error * samples[i][k]; k = k + 1; }
        i = i + 1;
    }
    k = 0;
    while (k < n) { weights[k] = weights[k] - 0.1 * slope[k] / count; k = k + 1; }
    return loss;
}

cholesky: int n -> float
{
    int i, j, k;
    i = 0;
    while (i < n) {
        j = 0;
        while (j <= i) {
            float sum = square[i][j];
            k = 0;
            while (k < j) { sum = sum - factor[i][k] * factor[j][k]; k = k + 1; }
            factor[i][j] = i == j ? sqrt(sum) : sum / factor[j][j];
            j = j + 1;
        }
        i = i + 1;
    }
    return factor[n - 1][n - 1];
}

neighbour: int own; int count; int n -> int
{
    int i, k, nearest = 0;
    float least = 1.0e9;
    i = 0;
    while (i < count) {
        float distance = 0.0;
        k = 0;
        while (k < n) { distance = distance + fabs(samples[i][k] - samples[own][k]); k = k + 1; }
        if (i != own && distance < least) {
            least = distance;
            nearest = i;
        }
        i = i + 1;
    }
    return nearest;
}

start main: void -> int
{
    int i, k;
    float sum = 0.0;
    i = 0;
    while (i < 2000) {
        k = 0;
        while (k < 20) {
            samples[i][k] = random_below(997) / 997.0;
            targets[i] = targets[i] + k * samples[i][k];
            k = k + 1;
        }
        i = i + 1;
    }
    i = 0;
    while (i < 200) {
        k = 0;
        while (k < 200) { square[i][k] = i == k ? 9.0 : 1.0 / (1 + abs(i - k)); k = k + 1; }
        i = i + 1;
    }
    i = 0;
    while (i < 1000) {
        sum = sum + (descend(2000, 20 - i % 2) + neighbour(i, 2000, 20 - i % 3));
        i = i + 1;
    }
    i = 0;
    while (i < 40) { sum = sum + cholesky(200 - i % 3); i = i + 1; }
    printf("%.3f\n", sum);
    return 0;
}
