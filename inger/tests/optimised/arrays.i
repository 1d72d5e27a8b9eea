module arrays;
extern fill: int *p -> void;

// The loops are unrolled, since a loop calls this function, and then the array becomes values.
square: float v[] -> float
{
    float w[2], sum;
    int k;
    while (k < 2) { w[k] = v[k] * v[k]; k = k + 1; }
    while (k > 0) { k = k - 1; sum = sum + w[k]; }
    return sum;
}

repeats: float v[] -> void { while (square(v) < 1.0) { v[0] = v[0] + 1.0; } }

written_first: int n -> int
{
    int w[40], i;
    while (i < 40) { w[i] = n; n = n * 7; i = i + 1; }
    return w[n & 31];
}

only_the_rest_is_zeroed: int n -> void
{
    int w[6];
    w[0] = w[5] = n;
    fill(w);
}
