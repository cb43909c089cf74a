#include "twin.h"

enum { ROUNDS = 25, SIZE = 1000 };

static long smaller(long a, long b) {
    return a < b ? a : b;
}

static void randomise(long *items) {
    for (long i = 0; i < SIZE; i++)
        items[i] = random_below(4);
}

static long distance(const long *a, const long *b) {
    long rows[2][SIZE + 1], *above = rows[0], *row = rows[1];
    for (long j = 0; j <= SIZE; j++)
        above[j] = j;
    for (long i = 1; i <= SIZE; i++) {
        row[0] = i;
        for (long j = 1; j <= SIZE; j++)
            row[j] = smaller(above[j - 1] + (a[i - 1] != b[j - 1]), smaller(above[j], row[j - 1]) + 1);
        long *held = above;
        above = row;
        row = held;
    }
    return above[SIZE];
}

int main(void) {
    long a[SIZE], b[SIZE], total = 0;
    for (long round = 0; round < ROUNDS; round++) {
        randomise(a);
        randomise(b);
        total += distance(a, b);
    }
    printf("%ld\n", total);
}
