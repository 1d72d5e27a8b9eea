module order;
#import "stdio.ih"

int g;

say: int n -> int { printf("%d ", n); return n; }
bump: void -> int { g = g + 1; return g; }
show: int a, b, c -> void { printf("%d %d %d\n", a, b, c); }

start main: void -> void
{
    int a[4], i = 1;
    printint(say(1) - say(2) * say(3));                          //> 1 2 3 -5
    show(i, i = 5, i);                                           //> 1 5 5
    show(g, bump(), g + bump());                                 //> 0 1 3
    printint(a[say(1)] = say(2));                                //> 1 2 2
    i = 2;
    a[i] = i = 3;
    show(a[2], a[3], i + (i = 10) + i);                          //> 3 0 23
    a[1] = a[1] + (a[1] = 40);
    printint(a[1]);                                              //> 42
    printint(say(0) > 0 && say(1) > 0 || say(2) > 0 || say(3) > 0 ? say(4) : say(5));  //> 0 2 4 4
}
