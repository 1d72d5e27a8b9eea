// Loops over floats: heat spreads over a plate, and a system of equations is solved.
#include <stdio.h>
#include <math.h>

double plate[130][130], later[130][130], equations[160][161];

double spread(void)
{
    double change = 0;
    int y = 1;
    while (y < 129) {
        int x = 1;
        while (x < 129) {
            later[y][x] = 0.25 * (plate[y - 1][x] + plate[y + 1][x] + plate[y][x - 1] + plate[y][x + 1]);
            x = x + 1;
        }
        y = y + 1;
    }
    y = 1;
    while (y < 129) {
        int x = 1;
        while (x < 129) {
            double difference = fabs(later[y][x] - plate[y][x]);
            if (difference > change) { change = difference; }
            plate[y][x] = later[y][x];
            x = x + 1;
        }
        y = y + 1;
    }
    return change;
}

double eliminate(double m[][161], int n)
{
    int column = 0;
    while (column < n) {
        int row = column + 1, best = column, k = 0;
        while (row < n) {
            if (fabs(m[row][column]) > fabs(m[best][column])) { best = row; }
            row = row + 1;
        }
        while (k <= n) { double t = m[best][k]; m[best][k] = m[column][k]; m[column][k] = t; k = k + 1; }
        row = column + 1;
        while (row < n) {
            double factor = m[row][column] / m[column][column];
            k = column;
            while (k <= n) { m[row][k] = m[row][k] - factor * m[column][k]; k = k + 1; }
            row = row + 1;
        }
        column = column + 1;
    }
    return m[n - 1][n] / m[n - 1][n - 1];
}

int main(void)
{
    int i = 0, seed = 9;
    double total = 0;
    while (i < 130) { plate[0][i] = 100.0; i = i + 1; }
    i = 0;
    while (i < 1500) { total = total + spread(); i = i + 1; }
    i = 0;
    while (i < 40) {
        int k = 0;
        while (k < 160 * 161) {
            seed = seed * 1664525 + 1013904223;
            equations[k / 161][k % 161] = (seed >> 20) / 64.0;
            k = k + 1;
        }
        total = total + eliminate(equations, 160);
        i = i + 1;
    }
    printf("%.6f\n", total);
}
