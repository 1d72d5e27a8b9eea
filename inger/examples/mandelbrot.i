// Draws the Mandelbrot set in characters.
module mandelbrot;
#import "stdio.ih"

// How many steps the point takes to escape, up to the limit.
steps: float re, im; int limit -> int
{
    float x, y;
    int n;
    while (n < limit && x * x + y * y <= 4) {
        float next = x * x - y * y + re;
        y = 2 * x * y + im;
        x = next;
        n = n + 1;
    }
    return n;
}

start main: void -> void
{
    int row = -11;
    while (row <= 11) {
        int column;
        while (column < 72) {
            int n = steps(column / 26.0 - 2.1, row / 10.0, 200);
            printchar(n == 200 ? '@' : n > 16 ? '#' : "..,:-=+*%"[n / 2]);
            column = column + 1;
        }
        printchar('\n');
        row = row + 1;
    }
}
