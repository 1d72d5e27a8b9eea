/* Rays against triangles, each group of them inside a box. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

unsigned seed = 12345;

int random_below(int limit)
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

double corners[64][3][3], low[8][3], high[8][3];

void subtract(double *a, double *b, double *out)
{
    int k;
    for (k = 0; k < 3; k++) { out[k] = a[k] - b[k]; }
}

double dot(double *a, double *b)
{
    int k;
    double sum = 0.0;
    for (k = 0; k < 3; k++) { sum += a[k] * b[k]; }
    return sum;
}

void cross(double *a, double *b, double *out)
{
    out[0] = a[1] * b[2] - a[2] * b[1];
    out[1] = a[2] * b[0] - a[0] * b[2];
    out[2] = a[0] * b[1] - a[1] * b[0];
}

double hit(int t, double *from, double *way)
{
    double one[3], two[3], p[3], q[3], s[3], size, u, v;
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

bool meets_box(int box, double *from, double *way)
{
    int k;
    double enter = 0.0, leave = 1000.0;
    for (k = 0; k < 3; k++) {
        double a = (low[box][k] - from[k]) / way[k], b = (high[box][k] - from[k]) / way[k];
        if (a > b) {
            double t = a;
            a = b;
            b = t;
        }
        if (a > enter) { enter = a; }
        if (b < leave) { leave = b; }
    }
    return enter <= leave;
}

int main(void)
{
    int x, y, t, k, box;
    double sum = 0.0, eye[3], way[3];
    for (box = 0; box < 8; box++) {
        for (k = 0; k < 3; k++) {
            low[box][k] = ((box >> k) & 1) * 2.5 - 2.75;
            high[box][k] = low[box][k] + 3.0;
            for (t = 0; t < 24; t++) {
                corners[box * 8 + t / 3][t % 3][k] = low[box][k] + random_below(300) / 100.0;
            }
        }
    }
    eye[0] = 0.1;
    eye[1] = 0.2;
    eye[2] = -9.0;
    for (y = 0; y < 800; y++) {
        for (x = 0; x < 800; x++) {
            double nearest = 50.0;
            way[0] = (x - 399.5) / 1000.0;
            way[1] = (y - 399.5) / 1000.0;
            way[2] = 1.0;
            for (box = 0; box < 8; box++) {
                if (meets_box(box, eye, way)) {
                    for (t = box * 8; t < box * 8 + 8; t++) {
                        double d = hit(t, eye, way);
                        if (d > 0.0 && d < nearest) { nearest = d; }
                    }
                }
            }
            sum += nearest;
        }
    }
    printf("%.3f\n", sum);
    return 0;
}
