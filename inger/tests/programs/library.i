// Functions of the C library that become instructions, or are called less often than they are written.
module library;
#import "stdio.ih"
#import "math.ih"
#import "string.ih"

float samples[9];

start main: void -> void
{
    samples[0] = -0.0; samples[1] = 0.3; samples[2] = -0.3; samples[3] = 2.5; samples[4] = -3.0;
    samples[5] = 4503599627370495.5; samples[6] = -4503599627370497.0; samples[7] = 1.0e-320; samples[8] = -1.0 / 0.0;
    int i;
    while (i < 9) {
        printf("%.0f %.0f %g %g\n", floor(samples[i]), ceil(samples[i]), fabs(samples[i]), pow(samples[i], 2));
        i = i + 1;
    }
    //> -0 -0 0 0
    //> 0 1 0.3 0.09
    //> -1 -0 0.3 0.09
    //> 2 3 2.5 6.25
    //> -3 -3 3 9
    //> 4503599627370495 4503599627370496 4.5036e+15 2.02824e+31
    //> -4503599627370497 -4503599627370497 4.5036e+15 2.02824e+31
    //> 0 1 9.99989e-321 0
    //> -inf -inf inf inf

    // The loop shortens the string, so its length must be asked again.
    char text[9] = "abcdefgh";
    i = 0;
    while (i < strlen(text)) { text[7 - i] = 0; i = i + 1; }
    printint(i); //> 4
}
