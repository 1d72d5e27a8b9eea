module pointers;
#import "stdio.ih"
#import "stdlib.ih"
#import "string.ih"

int grid[4][6];

corner: int rows[99][6] -> int { return rows[3][5]; }
second: char words[][] -> char[] { return words[1]; }
nothing: void -> float * { return 0x0; }

start main: void -> void
{
    int a[5];
    int *p = a, *q = &a[4], **handle = &p;
    *(p + 1) = 7;
    (q)[-1] = 8;
    (*handle)['\x02'] = 9;
    printf("%d %d %d %d\n", a[1], *(q - 1), a[2], *a);                   //> 7 8 9 0
    printf("%d %d %d\n", q - p, p - q, &a == p);                         //> 4 -4 1
    printf("%d%d%d%d%d%d\n", p < q, p <= q, p > q, p >= q, p == q, p != q);  //> 110001
    printf("%d %d\n", nothing() == 0, 0 != p);                           //> 1 1
    printint(*(p == 0 ? 0 : p + 1));                                     //> 7

    grid[3][5] = 35;
    int *flat = grid[0];
    printf("%d %d %d\n", flat[23], corner(grid), (grid + 3) - grid);     //> 35 35 3

    untyped *any = &a[1];
    char *bytes = any;
    a[1] = 0x01020304;
    bytes[3] = 0;
    printf("%d %d %x %d\n", bytes[0], bytes[2], a[1], any == p + 1);     //> 4 2 20304 1

    char **words = calloc(2, 8), text[8] = "abc";
    words[1] = strcpy(malloc(strlen(text) + 1), text);
    printf("%s %d %d\n", second(words), text[3], text[7]);               //> abc 0 0
    free(words[1]);

    // Offsets that fit no instruction must still assemble.
    float far[1];
    if (a[0] == 1) { far[2000000000] = far[-2000000000] + grid[2000000000][0]; }
}
