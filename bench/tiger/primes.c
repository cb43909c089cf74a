#include "twin.h"

enum { ROUNDS = 1500000 };

static bool is_prime(long n) {
    for (long divisor = 2; divisor * divisor <= n; divisor++)
        if (n % divisor == 0)
            return false;
    return true;
}

int main(void) {
    long count = 0;
    for (long n = 2; n <= ROUNDS; n++)
        count += is_prime(n);
    printf("%ld\n", count);
}
