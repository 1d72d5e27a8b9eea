module control;
#import "stdio.ih"

kind: int n -> char
{
    switch (n) {
        case -2147483648 { return 'l'; }
        case -1 { return 'm'; }
        case 'a' { return 'a'; }
        case 97 { return 'r'; }
        case 0 { }
        default { return 'd'; }
    }
    return 'z';
}

sign: int n -> int { if (n < 0) { return -1; } else if (n == 0) { return 0; } else { return 1; } }
no_int: void -> int { }
no_float: void -> float { }
no_pointer: void -> char * { }

start control: void -> int
{
    printf("%c%c%c%c%c\n", kind(1 << 31), kind(-1), kind(97), kind(0), kind(1));  //> lmazd
    printf("%d %d %d\n", sign(-5), sign(0), sign(5));            //> -1 0 1
    printf("%d %g %d\n", no_int(), no_float(), no_pointer() == 0);  //> 0 0 1
    char c = 255;
    switch (c) { case -1 { puts("signed"); } case 255 { puts("unsigned"); } default { } }  //> unsigned

    int i;
    while (true) do {
        i = i + 1;
        switch (i) { case 2 { continue; } case 4 { break; } default { } }
        do { printf("%d ", i); break; } while (true);
    }
    do { i = i + 1; continue; } while (i < 3);
    printint(i);                                                 //> 1 3 5

    goto_considered_harmful i;
    while (i < 8) {
        printstr("a");
        label i;
        printstr("b");
        i = i + 1;
    }
    label control;
    if (i < 10) { i = i + 1; goto_considered_harmful control; }
    printint(i);                                                 //> babab10
    return 0;
}
