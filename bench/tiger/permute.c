#include "twin.h"

enum { ROUNDS = 16, SIZE = 9 };

static long items[SIZE], count, checksum;

static void swap(long i, long j) {
    long held = items[i];
    items[i] = items[j];
    items[j] = held;
}

static void permute(long n) {
    if (n == 0) {
        count++;
        checksum += items[0];
    }
    for (long i = 0; i < n; i++) {
        swap(i, n - 1);
        permute(n - 1);
        swap(i, n - 1);
    }
}

int main(void) {
    for (long round = 1; round <= ROUNDS; round++) {
        for (long i = 0; i < SIZE; i++)
            items[i] = i + round;
        permute(opaque(SIZE));
    }
    printf("%ld %ld\n", count, checksum);
}
