#include "twin.h"

enum { ROUNDS = 5 };

static long fib(long n) {
    return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

int main(void) {
    long total = 0;
    for (long round = 1; round <= ROUNDS; round++)
        total += fib(opaque(30 + round));
    printf("%ld\n", total);
}
