module conversions;
#import "stdio.ih"

low: int n -> char { return n; }
code: char c -> int { return c; }
half: float x -> float { return x / 2; }
whole: float x -> int { return x; }

start main: void -> void
{
    char c = 200, d = 300;
    printf("%d %d %d %d\n", c + c, d, -c, ~c);                   //> 400 44 -200 -201
    printf("%d %d\n", c > 100, c == -56);                        //> 1 0
    printf("%d %d\n", low(-1), code(257));                       //> 255 1
    printf("%g %g %g\n", half(3), half(c), 7 / 2 * 1.0);         //> 1.5 100 3
    printf("%d %d\n", whole(2.9), whole(-2.9));                  //> 2 -2
    c = 65.9;
    printint(c);                                                 //> 65
    printint(c = 513);                                           //> 1
    int n;
    printfloat(n = 3.7);                                         //> 3
    printfloat(true ? 1 : 2.5);                                  //> 1
    printf("%d %d\n", true == (1 < 2), true != true);            //> 1 0
}
