#include "twin.h"

enum { ROUNDS = 100, SIZE = 200000 };

static long count_primes(long limit) {
    bool *is_prime = allocate(limit + 1);
    memset(is_prime, true, limit + 1);
    long count = 0;
    for (long i = 2; i <= limit; i++)
        if (is_prime[i]) {
            count++;
            for (long multiple = i + i; multiple <= limit; multiple += i)
                is_prime[multiple] = false;
        }
    free(is_prime);
    return count;
}

int main(void) {
    long total = 0;
    for (long round = 1; round <= ROUNDS; round++)
        total += count_primes(SIZE + round);
    printf("%ld\n", total);
}
