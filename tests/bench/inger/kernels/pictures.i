// Images on the heap: colour to grey, scaling, erosion, and counting connected areas.
module pictures;
#import "stdio.ih"
#import "stdlib.ih"

int seed = 12345;

random_below: int limit -> int
{
    int bits;
    seed = seed * 1103515245 + 12345;
    bits = (seed >> 8) & 0xffffff;
    return bits % limit;
}

to_grey: char *rgb; char *grey; int n -> void
{
    int i;
    i = 0;
    while (i < n) {
        grey[i] = (77 * rgb[3 * i] + 150 * rgb[3 * i + 1] + 29 * rgb[3 * i + 2]) >> 8;
        i = i + 1;
    }
}

enlarge: char *from; char *to; int w; int h; int step -> void
{
    int x, y;
    y = 0;
    while (y < h) {
        x = 0;
        while (x < w) {
            int u = x * step, v = y * step, at = (v >> 8) * w + (u >> 8), top, bottom;
            u = u & 255;
            v = v & 255;
            top = from[at] * (256 - u) + from[at + 1] * u;
            bottom = from[at + w] * (256 - u) + from[at + w + 1] * u;
            to[y * w + x] = (top * (256 - v) + bottom * v) >> 16;
            x = x + 1;
        }
        y = y + 1;
    }
}

erode: char *from; char *to; int w; int h; int radius -> void
{
    int x, y, dx, dy;
    y = radius;
    while (y < h - radius) {
        x = radius;
        while (x < w - radius) {
            int darkest = 255;
            dy = -radius;
            while (dy <= radius) {
                dx = -radius;
                while (dx <= radius) {
                    int v = from[(y + dy) * w + x + dx];
                    if (v < darkest) { darkest = v; }
                    dx = dx + 1;
                }
                dy = dy + 1;
            }
            to[y * w + x] = darkest;
            x = x + 1;
        }
        y = y + 1;
    }
}

areas: char *image; int *labels; int w; int h -> int
{
    int x, y, count = 0;
    y = 1;
    while (y < h) {
        x = 1;
        while (x < w) {
            int at = y * w + x;
            if (image[at] < 90) {
                labels[at] = 0;
            } else if (labels[at - 1] != 0) {
                labels[at] = labels[at - 1];
            } else if (labels[at - w] != 0) {
                labels[at] = labels[at - w];
            } else {
                count = count + 1;
                labels[at] = count;
            }
            x = x + 1;
        }
        y = y + 1;
    }
    return count;
}

start main: void -> int
{
    int round, i, w = 640, h = 480, sum = 0;
    char *rgb = malloc(3 * w * h), *a = calloc(w * h, 1), *b = calloc(w * h, 1);
    int *labels = calloc(w * h, 4);
    i = 0;
    while (i < 3 * w * h) { rgb[i] = random_below(256); i = i + 1; }
    round = 0;
    while (round < 20) {
        to_grey(rgb, a, w * h);
        enlarge(a, b, w, h, 30 + round * 5);
        erode(b, a, w, h, 1 + round % 2);
        sum = sum + areas(a, labels, w, h);
        round = round + 1;
    }
    printf("%d\n", sum);
    return 0;
}
