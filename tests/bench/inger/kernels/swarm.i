// Branches on floats: balls bounce in a box and off each other, and an integral is sampled.
module swarm;
#import "stdio.ih"
#import "math.ih"

float x[400], y[400], vx[400], vy[400];
int seed = 37, hits;

uniform: void -> float { seed = seed * 1664525 + 1013904223; return (seed >> 8 & 16777215) / 16777216.0; }

bounce: float *place, *speed; float limit -> void
{
    if (*place < 0.0) { *place = -*place; *speed = -*speed; }
    else if (*place > limit) { *place = 2.0 * limit - *place; *speed = -*speed; }
}

collide: int a, b -> void
{
    float dx = x[a] - x[b], dy = y[a] - y[b];
    float square = dx * dx + dy * dy;
    if (square > 1.0 || square == 0.0) { return; }
    float along = ((vx[a] - vx[b]) * dx + (vy[a] - vy[b]) * dy) / square;
    if (along >= 0.0) { return; }
    vx[a] = vx[a] - along * dx;
    vy[a] = vy[a] - along * dy;
    vx[b] = vx[b] + along * dx;
    vy[b] = vy[b] + along * dy;
    hits = hits + 1;
}

tick: int n; float dt -> void
{
    int i;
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

start main: void -> void
{
    int i, inside;
    while (i < 400) { x[i] = 50.0 * uniform(); y[i] = 50.0 * uniform(); vx[i] = uniform() - 0.5; vy[i] = uniform() - 0.5; i = i + 1; }
    i = 0;
    while (i < 700) { tick(400, 0.1); i = i + 1; }
    i = 0;
    while (i < 8000000) {
        float a = uniform(), b = uniform();
        if (a * a + b * b < 1.0) { inside = inside + 1; }
        i = i + 1;
    }
    printf("%d %d\n", hits, inside);
}
