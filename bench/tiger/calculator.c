#include "twin.h"

enum { ROUNDS = 600, DEPTH = 10, PRIME = 1000003 };

typedef struct {
    const char *next;
    long x;
} Reader;

// Returns the end of what it wrote.
static char *write_formula(char *end, long depth) {
    if (depth == 0)
        return stpcpy(end, "x");
    end = write_formula(stpcpy(end, "(12+"), depth - 1);
    end = write_formula(stpcpy(end, ")*3+("), depth - 1);
    return stpcpy(end, "+x*405)*x");
}

static bool take(Reader *reader, char wanted) {
    if (*reader->next != wanted)
        return false;
    reader->next++;
    return true;
}

static long number(Reader *reader) {
    long value = 0;
    while (*reader->next >= '0' && *reader->next <= '9')
        value = value * 10 + *reader->next++ - '0';
    return value;
}

static long sum(Reader *reader);

static long factor(Reader *reader) {
    if (take(reader, 'x'))
        return reader->x;
    if (!take(reader, '('))
        return number(reader);
    long value = sum(reader);
    reader->next++;
    return value;
}

static long product(Reader *reader) {
    long value = factor(reader);
    while (take(reader, '*'))
        value = value * factor(reader) % PRIME;
    return value;
}

static long sum(Reader *reader) {
    long value = product(reader);
    while (take(reader, '+'))
        value = (value + product(reader)) % PRIME;
    return value;
}

int main(void) {
    static char text[20 << DEPTH];
    write_formula(text, opaque(DEPTH));
    long total = 0;
    for (long round = 1; round <= ROUNDS; round++)
        total += sum(&(Reader){text, round});
    printf("%ld\n", total);
}
