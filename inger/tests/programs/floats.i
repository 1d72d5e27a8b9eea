module floats;
#import "stdio.ih"
#import "math.ih"

float zero, tenth = 0.1, large = 1.0e16;

compare: float a, b -> void { printf("%d%d%d%d%d%d\n", a < b, a <= b, a > b, a >= b, a == b, a != b); }

start main: void -> void
{
    float nan = zero / zero;
    compare(1, 2);                                               //> 110001
    compare(zero, -zero);                                        //> 010110
    compare(nan, nan);                                           //> 000001
    compare(0.0 / 0.0, 1);                                       //> 000001
    if (!(nan < 1) && !(nan >= 1)) { puts("unordered"); }        //> unordered
    printf("%g %g %g %g\n", 1 / zero, 1 / -zero, -0.0, 0 - zero);  //> inf -inf -0 0
    printf("%g %g\n", -zero + 0.0, -1 * zero);                   //> 0 -0
    printf("%.17g %.17g\n", tenth + 0.2, 0.1 + 0.2);             //> 0.30000000000000004 0.30000000000000004
    printf("%g %g\n", large + 1 + 1 - large, tenth * 10 - 1);    //> 0 0
    printf("%g %g %g\n", sqrt(16), pow(2, 10), fabs(floor(-2.5)));  //> 4 1024 3
    printfloat(sin(zero) + cos(zero));                           //> 1
}
