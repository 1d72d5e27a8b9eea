// Evaluates arithmetic by recursive descent.
module calculator;
#import "stdio.ih"

char *next;

// Takes the next character, if it is this one.
accept: char c -> bool
{
    while (*next == ' ') { next = next + 1; }
    if (*next != c) { return false; }
    next = next + 1;
    return true;
}

factor: void -> float
{
    if (accept('-')) { return -factor(); }
    float value;
    if (accept('(')) {
        value = sum();
        accept(')');
        return value;
    }
    while (*next >= '0' && *next <= '9') {
        value = value * 10 + (*next - '0');
        next = next + 1;
    }
    return value;
}

product: void -> float
{
    float value = factor();
    while (true) {
        if (accept('*')) { value = value * factor(); }
        else if (accept('/')) { value = value / factor(); }
        else { return value; }
    }
}

sum: void -> float
{
    float value = product();
    while (true) {
        if (accept('+')) { value = value + product(); }
        else if (accept('-')) { value = value - product(); }
        else { return value; }
    }
}

show: char *text -> void
{
    next = text;
    printf("%s = %g\n", text, sum());
}

start main: void -> void
{
    show("1 + 2 * 3");
    show("(1 + 2) * -3");
    show("355 / 113");
}
