// The special cases of the tree rules, on values that the optimiser cannot know.
module instructions;
#import "stdio.ih"
#import "stdlib.ih"
#import "math.ih"

int cells[8];
char letters[4];

in_place: int *p; int n -> void
{
    p[0] = p[0] + 3;  p[1] = n + p[1];  p[2] = p[2] - n;  p[3] = p[3] & 6;
    p[4] = n | p[4];  p[5] = p[5] ^ n;  p[6] = n - p[6];  p[7] = p[6] + 1;
}

compare: float a, b -> void
{
    if (a == b) { putchar('='); }
    if (a != b) { putchar('!'); }
    if (a < b) { putchar('<'); }
    if (a >= b) { putchar('g'); }
    printf(" %d%d%d%d\n", a == b, a != b, a <= b, a > b);
}

choose: int n -> void
{
    switch (n) {
        case -1 { putchar('m'); }
        case 0 { printstr("z"); }
        case 1 { printf("%d", n); }
        case 3 { printchar('t'); }
        case 4 { printf("%c", 'f'); }
        default { printstr("."); }
    }
}

start main: void -> void
{
    int five = atoi("5"), i;
    while (i < 8) { cells[i] = atoi("12"); i = i + 1; }
    in_place(cells, five);
    i = atoi("0");
    while (i < 8) { printf(" %d", cells[i]); i = i + 1; }
    puts(";");                                                           //>  15 17 7 4 13 9 -7 -6;

    float two = atof("2"), nan = atof("nan");
    compare(two, atof("2"));                                             //> =g 1010
    compare(two, atof("3"));                                             //> !< 0110
    compare(nan, two);                                                   //> ! 0100
    compare(nan, nan);                                                   //> ! 0100
    printfloat(sqrt(two * 8.0) - -two);                                  //> 6

    i = -five;
    while (i < 6) { choose(i); i = i + 1; }
    puts("");                                                            //> ....mz1.tf.

    printf("%d %d %d\n", ~five, five * 4 + 1, (five << 3) + i);          //> -6 21 46
    printf("%d %d %d\n", cells[five - 4] * 1000, five | 8, i & five);    //> 17000 13 4
    letters[five & 3] = cells[0] * 20 & 255;
    printint(letters[1]);                                                //> 44
}
