#include "twin.h"

enum { ROUNDS = 12, SIZE = 200 };

typedef long Matrix[SIZE][SIZE];

static void generate(Matrix result, long offset) {
    for (long i = 0; i < SIZE; i++)
        for (long j = 0; j < SIZE; j++)
            result[i][j] = i - 2 * j + offset;
}

static void multiply(Matrix product, Matrix a, Matrix b) {
    for (long i = 0; i < SIZE; i++)
        for (long j = 0; j < SIZE; j++) {
            long sum = 0;
            for (long k = 0; k < SIZE; k++)
                sum += a[i][k] * b[k][j];
            product[i][j] = sum;
        }
}

int main(void) {
    static Matrix a, b, product;
    long total = 0;
    for (long round = 1; round <= ROUNDS; round++) {
        generate(a, round);
        generate(b, -round);
        multiply(product, a, b);
        for (long i = 0; i < SIZE; i++)
            for (long j = 0; j < SIZE; j++)
                total += product[i][j];
    }
    printf("%ld\n", total);
}
