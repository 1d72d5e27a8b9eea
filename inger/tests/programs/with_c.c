#include <stdio.h>

int from_c;
extern int for_c;
double spread(double, double, double, double, double, double, double, double, double, int, int, int, int, int, int,
              unsigned char, _Bool);

double mixed(unsigned char a, double b, int c, int d, int e, int f, int g, int h, _Bool i, double j, char *k) {
    return a + b + c + d + e + f + g + h + i + j + *k;
}

_Bool wide(long n) { return n == -1; }

/* Inger takes the result for a char. */
int low_byte(int n) { return n; }

void call_back(void) {
    printf("%g %d\n", spread(1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 230, 1), for_c);
    from_c = for_c + 1;
}

/* These win over the C library's and the bundled one. */
double sqrt(double x) { return -x; }

void printchar(char c) { printf(c == '\n' ? "%c" : "<%c>", c); }
