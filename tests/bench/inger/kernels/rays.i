// Small arrays as vectors, and functions of floats: a ray tracer with shadows and mirrors.
module rays;
#import "stdio.ih"
#import "math.ih"

float centre[12][3], radius[12], colour[12][3], shine[12];
float light[3];
int spheres;

dot: float a[], b[] -> float { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

subtract: float out[], a[], b[] -> void
{
    int k;
    while (k < 3) { out[k] = a[k] - b[k]; k = k + 1; }
}

along: float out[], from[], direction[]; float t -> void
{
    int k;
    while (k < 3) { out[k] = from[k] + direction[k] * t; k = k + 1; }
}

normalise: float v[] -> void
{
    float length = sqrt(dot(v, v));
    v[0] = v[0] / length;
    v[1] = v[1] / length;
    v[2] = v[2] / length;
}

meet: float from[], direction[]; int sphere -> float
{
    float offset[3];
    subtract(offset, from, centre[sphere]);
    float b = dot(offset, direction);
    float square = b * b - dot(offset, offset) + radius[sphere] * radius[sphere];
    if (square < 0.0) { return -1.0; }
    float root = sqrt(square);
    if (-b - root > 0.001) { return -b - root; }
    return -b + root;
}

nearest: float from[], direction[], *distance -> int
{
    int best = -1, i;
    *distance = 1.0e30;
    while (i < spheres) {
        float t = meet(from, direction, i);
        if (t > 0.001 && t < *distance) { *distance = t; best = i; }
        i = i + 1;
    }
    return best;
}

trace: float out[], from[], direction[]; int depth -> void
{
    float t, point[3], normal[3], toward[3], mirrored[3], seen[3];
    int hit = nearest(from, direction, &t), k;
    if (hit < 0) {
        while (k < 3) { out[k] = 0.2 + 0.1 * k * fabs(direction[1]); k = k + 1; }
        return;
    }
    along(point, from, direction, t);
    subtract(normal, point, centre[hit]);
    normalise(normal);
    subtract(toward, light, point);
    normalise(toward);
    float lit = dot(normal, toward);
    if (lit < 0.0 || nearest(point, toward, &t) >= 0) { lit = 0.0; }
    while (k < 3) { out[k] = colour[hit][k] * (0.1 + lit); k = k + 1; }
    if (depth > 0 && shine[hit] > 0.0) {
        along(mirrored, direction, normal, -2.0 * dot(direction, normal));
        trace(seen, point, mirrored, depth - 1);
        along(out, out, seen, shine[hit]);
    }
}

start main: void -> void
{
    int y;
    float total, eye[3];
    while (spheres < 12) {
        int i = spheres;
        centre[i][0] = i % 4 * 2.1 - 3.2;
        centre[i][1] = i / 4 * 2.1 - 2.1;
        centre[i][2] = 7.0 + i % 3;
        radius[i] = 0.8 + i % 2 * 0.3;
        colour[i][i % 3] = 0.9;
        shine[i] = i % 3 * 0.3;
        spheres = spheres + 1;
    }
    light[0] = -5.0;
    light[1] = 8.0;
    while (y < 700) {
        int x;
        while (x < 900) {
            float direction[3], pixel[3];
            direction[0] = (x - 450) / 800.0;
            direction[1] = (350 - y) / 800.0;
            direction[2] = 1.0;
            normalise(direction);
            trace(pixel, eye, direction, 3);
            total = total + pixel[0] + pixel[1] + pixel[2];
            x = x + 1;
        }
        y = y + 1;
    }
    printf("%.6f\n", total);
}
