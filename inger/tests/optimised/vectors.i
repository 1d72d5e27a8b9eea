module vectors;
char light[64], dark[64];
float a[20][20], b[20][20], c[20][20];

// Nine bits suffice, and the rounds fill whole vectors.
average: void -> void
{
    int i;
    while (i < 64) { light[i] = (light[i] + dark[i]) / 2; i = i + 1; }
}

// The arrays may overlap, and some rounds may be left.
scale: float *to, *from; int n -> void
{
    int i;
    while (i < n) { to[i] = from[i] * 3.0; i = i + 1; }
}

// The sum keeps its order, so each lane takes a column.
first_row: void -> void
{
    int j;
    while (j < 20) {
        float sum;
        int k;
        while (k < 20) { sum = sum + a[0][k] * b[k][j]; k = k + 1; }
        c[0][j] = sum;
        j = j + 1;
    }
}
