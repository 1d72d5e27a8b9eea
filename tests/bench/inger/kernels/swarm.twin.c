// Branches on floats: balls bounce in a box and off each other, and an integral is sampled.
#include <stdio.h>
#include <math.h>

double x[400], y[400], vx[400], vy[400];
int seed = 37, hits;

double uniform(void) { seed = seed * 1664525 + 1013904223; return (seed >> 8 & 16777215) / 16777216.0; }

void bounce(double *place, double *speed, double limit)
{
    if (*place < 0.0) { *place = -*place; *speed = -*speed; }
    else if (*place > limit) { *place = 2.0 * limit - *place; *speed = -*speed; }
}

void collide(int a, int b)
{
    double dx = x[a] - x[b], dy = y[a] - y[b];
    double square = dx * dx + dy * dy;
    if (square > 1.0 || square == 0.0) { return; }
    double along = ((vx[a] - vx[b]) * dx + (vy[a] - vy[b]) * dy) / square;
    if (along >= 0.0) { return; }
    vx[a] = vx[a] - along * dx;
    vy[a] = vy[a] - along * dy;
    vx[b] = vx[b] + along * dx;
    vy[b] = vy[b] + along * dy;
    hits = hits + 1;
}

void tick(int n, double dt)
{
    int i = 0;
    while (i < n) {
        int j = i + 1;
        x[i] = x[i] + vx[i] * dt;
        y[i] = y[i] + vy[i] * dt;
        bounce(&x[i], &vx[i], 50.0);
        bounce(&y[i], &vy[i], 50.0);
        while (j < n) { collide(i, j); j = j + 1; }
        i = i + 1;
    }
}

int main(void)
{
    int i = 0, inside = 0;
    while (i < 400) { x[i] = 50.0 * uniform(); y[i] = 50.0 * uniform(); vx[i] = uniform() - 0.5; vy[i] = uniform() - 0.5; i = i + 1; }
    i = 0;
    while (i < 700) { tick(400, 0.1); i = i + 1; }
    i = 0;
    while (i < 8000000) {
        double a = uniform(), b = uniform();
        if (a * a + b * b < 1.0) { inside = inside + 1; }
        i = i + 1;
    }
    printf("%d %d\n", hits, inside);
}
