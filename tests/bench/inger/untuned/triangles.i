// Rays against triangles, each group of them inside a box.
module triangles;
#import "stdio.ih"
#import "math.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

float corners[64][3][3], low[8][3], high[8][3];

subtract: float *a; float *b; float *out -> void
{
    int k;
    k = 0;
    while (k < 3) { out[k] = a[k] - b[k]; k = k + 1; }
}

dot: float *a; float *b -> float
{
    int k;
    float sum = 0.0;
    k = 0;
    while (k < 3) { sum = sum + a[k] * b[k]; k = k + 1; }
    return sum;
}

cross: float *a; float *b; float *out -> void
{
    out[0] = a[1] * b[2] - a[2] * b[1];
    out[1] = a[2] * b[0] - a[0] * b[2];
    out[2] = a[0] * b[1] - a[1] * b[0];
}

hit: int t; float *from; float *way -> float
{
    float one[3], two[3], p[3], q[3], s[3], size, u, v;
    subtract(corners[t][1], corners[t][0], one);
    subtract(corners[t][2], corners[t][0], two);
    cross(way, two, p);
    size = dot(one, p);
    if (fabs(size) < 0.000001) { return -1.0; }
    subtract(from, corners[t][0], s);
    u = dot(s, p) / size;
    if (u < 0.0 || u > 1.0) { return -1.0; }
    cross(s, one, q);
    v = dot(way, q) / size;
    if (v < 0.0 || u + v > 1.0) { return -1.0; }
    return dot(two, q) / size;
}

meets_box: int box; float *from; float *way -> bool
{
    int k;
    float enter = 0.0, leave = 1000.0;
    k = 0;
    while (k < 3) {
        float a = (low[box][k] - from[k]) / way[k], b = (high[box][k] - from[k]) / way[k];
        if (a > b) {
            float t = a;
            a = b;
            b = t;
        }
        if (a > enter) { enter = a; }
        if (b < leave) { leave = b; }
        k = k + 1;
    }
    return enter <= leave;
}

start main: void -> int
{
    int x, y, t, k, box;
    float sum = 0.0, eye[3], way[3];
    box = 0;
    while (box < 8) {
        k = 0;
        while (k < 3) {
            low[box][k] = ((box >> k) & 1) * 2.5 - 2.75;
            high[box][k] = low[box][k] + 3.0;
            t = 0;
            while (t < 24) {
                corners[box * 8 + t / 3][t % 3][k] = low[box][k] + random_below(300) / 100.0;
                t = t + 1;
            }
            k = k + 1;
        }
        box = box + 1;
    }
    eye[0] = 0.1;
    eye[1] = 0.2;
    eye[2] = -9.0;
    y = 0;
    while (y < 800) {
        x = 0;
        while (x < 800) {
            float nearest = 50.0;
            way[0] = (x - 399.5) / 1000.0;
            way[1] = (y - 399.5) / 1000.0;
            way[2] = 1.0;
            box = 0;
            while (box < 8) {
                if (meets_box(box, eye, way)) {
                    t = box * 8;
                    while (t < box * 8 + 8) {
                        float d = hit(t, eye, way);
                        if (d > 0.0 && d < nearest) { nearest = d; }
                        t = t + 1;
                    }
                }
                box = box + 1;
            }
            sum = sum + nearest;
            x = x + 1;
        }
        y = y + 1;
    }
    printf("%.3f\n", sum);
    return 0;
}
