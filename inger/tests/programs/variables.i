module variables;
#import "stdio.ih"

extern int shared;
int shared = 6 * 7, untouched[1000];
char letter = 'a' + 257, name[8] = "abc", *motto = "less";
float third = 1 / 3.0, whole = -2;
bool yes = 1 < 2 && !false, lazy = false && 1 / 0 > 0;
int chosen = 2 > 1 ? 1 << 35 : 0, *address = &shared, *first = untouched, *null = 0, cut = 2.9;
untyped *any = &third;
int x = 1;

start main: void -> void
{
    printf("%d %d %c %s %s %g %g\n", *address, first[999], letter, name, motto, third, whole);  //> 42 0 b abc less 0.333333 -2
    printf("%d %d %d %d %d %d\n", yes, lazy, chosen, null == 0, cut, any == &third);  //> 1 0 8 1 2 1

    int x = x + 1, y = x * 10;
    { int x = x + y; printint(x); }                              //> 22
    printint(x);                                                 //> 2
    { int later = later(); printint(later); }                    //> 5

    int round, sum;
    while (round < 3) {
        int n, many[100];
        float f;
        char text[40] = "seven b";
        sum = sum + n + many[0] + many[99] + text[39] + text[6] + (f == 0 ? 0 : 1);
        f = n = many[0] = many[99] = text[39] = text[6] = 1;
        round = round + 1;
    }
    printint(sum);                                               //> 294
}

extern later: void -> int;
later: void -> int { return 5; }
later: void -> int;
