module with_c;
#import "stdio.ih"
#import "math.ih"

extern int from_c;
int for_c = 11;

extern mixed: char a; float b; int c, d, e, f, g, h; bool i; float j; char *k -> float;
extern wide: int n -> bool;
extern low_byte: int n -> char;
extern call_back: void -> void;

spread: float a, b, c, d, e, f, g, h, i; int j, k, l, m, n, o; char p; bool q -> float
{
    return q ? a + b + c + d + e + f + g + h + i * 100 + j + k + l + m + n + o + p : 0;
}

start main: void -> void
{
    printfloat(mixed(200, 0.5, 1, 2, 3, 4, 5, 6, true, 0.25, "A"));  //> 287.75
    printf("%d %d\n", wide(-1), low_byte(0x1234));               //> 1 52
    call_back();                                                 //> 1187 11
    printint(from_c);                                            //> 12
    printfloat(sqrt(4));                                         //> -4
    printchar('!');
    printchar('\n');                                             //> <!>
}
