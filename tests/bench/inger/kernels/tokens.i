// Predicates on characters, and state in globals: a tokeniser.
module tokens;
#import "stdio.ih"

char text[400001];
char *samples[16];
int length, position, line, value, counts[8];

is_digit: char c -> bool { return c >= '0' && c <= '9'; }
is_letter: char c -> bool { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c == '_'; }
is_space: char c -> bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }
peek: void -> char { return position < length ? text[position] : 0; }

advance: void -> char
{
    char c = text[position];
    position = position + 1;
    if (c == '\n') { line = line + 1; }
    return c;
}

is_word: char *word; int from -> bool
{
    int i;
    while (word[i] != 0) {
        if (from + i >= position || text[from + i] != word[i]) { return false; }
        i = i + 1;
    }
    return from + i == position;
}

next: void -> int
{
    while (is_space(peek())) { advance(); }
    if (position >= length) { return 0; }
    char c = peek();
    value = 0;
    if (is_digit(c)) {
        while (is_digit(peek())) { value = value * 10 + advance() - '0'; }
        return 1;
    }
    if (is_letter(c)) {
        int from = position;
        while (is_letter(peek()) || is_digit(peek())) { value = value * 31 + advance(); }
        bool reserved = is_word("while", from) || is_word("if", from) || is_word("return", from);
        if (reserved) { return 2; }
        return 3;
    }
    advance();
    if (c == '"') {
        while (peek() != '"' && position < length) { advance(); }
        advance();
        return 4;
    }
    if (c == '/' && peek() == '/') {
        while (peek() != '\n' && position < length) { advance(); }
        return 5;
    }
    bool pairs = c == '<' || c == '>' || c == '=' || c == '!';
    if (pairs && peek() == '=') { advance(); return 6; }
    value = c;
    return 7;
}

start main: void -> void
{
    int seed = 1, round, digest;
    samples[0] = "while "; samples[1] = "if"; samples[2] = " return "; samples[3] = "count_2 ";
    samples[4] = "12345 "; samples[5] = "<= "; samples[6] = "("; samples[7] = ");\n    ";
    samples[8] = "\"some text\""; samples[9] = "// a remark\n"; samples[10] = " + "; samples[11] = "MaxWidth";
    samples[12] = " = "; samples[13] = "x"; samples[14] = ", 7"; samples[15] = " {\n\t";
    while (length < 399000) {
        seed = seed * 1103515245 + 12345;
        char *s = samples[seed >> 16 & 15];
        while (*s != 0) { text[length] = *s; length = length + 1; s = s + 1; }
    }
    while (round < 60) {
        position = 0;
        int kind = next();
        while (kind != 0) {
            counts[kind] = counts[kind] + 1;
            digest = digest * 33 + value + kind;
            kind = next();
        }
        round = round + 1;
    }
    printf("%d %d %d %d\n", digest, line, counts[2], counts[6]);
}
