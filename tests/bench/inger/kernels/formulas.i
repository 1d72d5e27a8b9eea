// Functions that call each other: a parser of formulas builds trees, which are then evaluated.
module formulas;
#import "stdio.ih"

char source[60000];
int kind[40000], left[40000], right[40000];
int at, nodes, size, seed = 17;

sum: void -> int;

draw: int n -> int { seed = seed * 1103515245 + 12345; return (seed >> 16 & 32767) % n; }
emit: char c -> void { source[size] = c; size = size + 1; }

invent: int depth -> void
{
    if (depth == 0) {
        if (draw(3) == 0) { emit('x'); } else { emit('1' + draw(9)); emit('0' + draw(10)); }
        return;
    }
    char *operators = "+-*+";
    bool brackets = draw(2) == 0;
    if (brackets) { emit('('); }
    invent(depth - 1);
    emit(' ');
    emit(operators[draw(4)]);
    invent(draw(4) == 0 ? depth / 2 : depth - 1);
    if (brackets) { emit(')'); }
}

node: int k, a, b -> int
{
    kind[nodes] = k;
    left[nodes] = a;
    right[nodes] = b;
    nodes = nodes + 1;
    return nodes - 1;
}

accept: char c -> bool
{
    while (source[at] == ' ') { at = at + 1; }
    if (source[at] != c) { return false; }
    at = at + 1;
    return true;
}

atom: void -> int
{
    if (accept('(')) { int inner = sum(); accept(')'); return inner; }
    if (accept('x')) { return node(1, 0, 0); }
    int n;
    while (source[at] >= '0' && source[at] <= '9') { n = n * 10 + source[at] - '0'; at = at + 1; }
    return node(0, n, 0);
}

product: void -> int
{
    int tree = atom();
    while (accept('*')) { int other = atom(); tree = node(4, tree, other); }
    return tree;
}

sum: void -> int
{
    int tree = product();
    while (true) {
        int k = accept('+') ? 2 : accept('-') ? 3 : 0;
        if (k == 0) { return tree; }
        int other = product();
        tree = node(k, tree, other);
    }
}

evaluate: int tree, x -> int
{
    if (kind[tree] == 0) { return left[tree]; }
    if (kind[tree] == 1) { return x; }
    int a = evaluate(left[tree], x), b = evaluate(right[tree], x);
    if (kind[tree] == 2) { return a + b; }
    if (kind[tree] == 3) { return a - b; }
    return a * b;
}

start main: void -> void
{
    int round, total;
    invent(15);
    while (round < 900) {
        at = nodes = 0;
        int tree = sum();
        total = total * 3 + evaluate(tree, round) + evaluate(tree, -round);
        round = round + 1;
    }
    printf("%d %d\n", size, total);
}
