module operators;
#import "stdio.ih"

// Globals, so that the same sums are also done at run time.
int least = -2147483648, most = 2147483647, seven = 7, two = 2;

start main: void -> void
{
    printf("%d %d %d\n", 2 + 3 * 4, 20 - 5 - 3, 64 / 4 / 2);             //> 14 12 8
    printf("%d %d %d\n", 1 << 2 + 1, 1 | 6 ^ 3 & 2, 256 >> 2 >> 1);      //> 8 5 32
    printf("%d %d\n", 1 < 2 == 3 < 4, true || false && false);           //> 1 1
    printf("%d %d\n", - -~+5, !!true);                                   //> -6 1
    printint(false ? 1 : true ? 2 : 3);                                  //> 2
    int a, b;
    printint(true ? a = 4 : 5);                                          //> 4
    a = b = false ? 1 : 9;
    printint(a + b);                                                     //> 18

    printf("%d %d %d\n", most + 1, least - 1, most * most);              //> -2147483648 2147483647 1
    printf("%d %d\n", -least, most + 1 < most);                          //> -2147483648 1
    printf("%d %d %d %d\n", -seven / two, -seven % two, seven / -two, seven % -two);  //> -3 -1 -3 1
    printf("%d %d %d %d\n", -7 / 2, -7 % 2, -seven / 2, -seven % 4);     //> -3 -1 -3 -3
    printf("%d %d %d\n", least / 2, least / least, least % 7);           //> -1073741824 1 -2
    printf("%d %d %d %d\n", 1 << 33, two << seven * 5, -8 >> 1, least >> -1);  //> 2 16 -4 -1
    if (two == 3) { printint(1 / 0 + seven % 0 + -2147483648 / -1); }
}
