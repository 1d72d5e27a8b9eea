// Loops over bytes: a blur, a convolution, edges, a blend and a threshold on an image.
module filters;
#import "stdio.ih"
#import "stdlib.ih"

char image[384][512], soft[384][512], sharp[384][512], edges[384][512];
int weights[3][3], histogram[256];
int width = 512, height = 384;

clamp: int n -> int
{
    if (n < 0) { return 0; }
    if (n > 255) { return 255; }
    return n;
}

blur: char to[][512], from[][512] -> void
{
    int y = 1;
    while (y < height - 1) {
        int x = 1;
        while (x < width - 1) {
            int sum, dy = -1;
            while (dy <= 1) {
                int dx = -1;
                while (dx <= 1) { sum = sum + from[y + dy][x + dx]; dx = dx + 1; }
                dy = dy + 1;
            }
            to[y][x] = sum / 9;
            x = x + 1;
        }
        y = y + 1;
    }
}

convolve: void -> void
{
    int y = 1;
    while (y < height - 1) {
        int x = 1;
        while (x < width - 1) {
            int sum, i;
            while (i < 3) {
                int j;
                while (j < 3) { sum = sum + weights[i][j] * soft[y + i - 1][x + j - 1]; j = j + 1; }
                i = i + 1;
            }
            sharp[y][x] = clamp(sum);
            x = x + 1;
        }
        y = y + 1;
    }
}

sobel: char *to, *from; int w, h -> void
{
    int y = 1;
    while (y < h - 1) {
        int x = 1;
        while (x < w - 1) {
            int at = y * w + x;
            int across = from[at - w + 1] + 2 * from[at + 1] + from[at + w + 1] - from[at - w - 1] - 2 * from[at - 1] - from[at + w - 1];
            int down = from[at + w - 1] + 2 * from[at + w] + from[at + w + 1] - from[at - w - 1] - 2 * from[at - w] - from[at - w + 1];
            to[at] = clamp(abs(across) + abs(down));
            x = x + 1;
        }
        y = y + 1;
    }
}

blend: void -> void
{
    int y;
    while (y < 384) {
        int x;
        while (x < 512) {
            image[y][x] = (3 * image[y][x] + edges[y][x]) / 4;
            if (sharp[y][x] > 128) { soft[y][x] = 255; } else { soft[y][x] = 0; }
            x = x + 1;
        }
        y = y + 1;
    }
}

count: char *pixels; int n -> int
{
    int i, sum;
    while (i < n) { histogram[pixels[i]] = histogram[pixels[i]] + 1; i = i + 1; }
    i = 0;
    while (i < n) { sum = sum + pixels[i]; i = i + 1; }
    return sum;
}

start main: void -> void
{
    int seed = 3, i, total;
    while (i < 384 * 512) {
        seed = seed * 1664525 + 1013904223;
        image[i / 512][i % 512] = i / 512 + i % 512 / 3 + (seed >> 27);
        i = i + 1;
    }
    weights[1][1] = 5;
    weights[0][1] = weights[1][0] = weights[1][2] = weights[2][1] = -1;
    i = 0;
    while (i < 25) {
        blur(soft, image);
        convolve();
        sobel(edges[0], sharp[0], width, height);
        blend();
        total = total * 7 + count(image[0], width * height) + soft[i][i];
        i = i + 1;
    }
    printf("%d %d\n", total, histogram[40]);
}
