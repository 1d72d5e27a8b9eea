module tokens;
#import "stdio.ih"

/* Comments /* nest */, and // means nothing in them. */
// Nor does /* in a line comment.
int _if, while1, Module;

start main: void -> void
{
    printf("%d %d %d %d %d\n", 007, 0x2e, 0xFb, 1101b, 1101B);       //> 7 46 251 13 13
    printf("%d %d %d\n", 4294967295, 2147483648, 4294967296);       //> -1 -2147483648 0
    printf("%g %g %g %g\n", .5, 1.25e2, 1.0E-2, 1.0e+999);           //> 0.5 125 0.01 inf
    printf("%d %d %d %d\n", ''', '"', '\'', ' ');                    //> 39 34 39 32
    printf("%d %d %d %d %d\n", '\"', '\\', '\a', '\b', '\f');        //> 34 92 7 8 12
    printf("%d %d %d %d %d\n", '\n', '\r', '\t', '\v', '\0');        //> 10 13 9 11 0
    printf("%d %d %d\n", '\B11111110', '\o377', '\xfD');             //> 254 255 253
    puts("\x414\o1011\B010000011 /* é */");                          //> A4A1A1 /* é */
    printf("%d %d %d\n", "é"[0], "é"[1], "é"[2]);                    //> 195 169 0
    printint("a\01"[2]);                                             //> 49
    printint(_if + while1 + Module);                                 //> 0
}
// The last line needs no end.
