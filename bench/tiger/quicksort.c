#include "twin.h"

enum { ROUNDS = 18, SIZE = 100000 };

static void sort(long *items, long low, long high) {
    if (low >= high)
        return;
    long pivot = items[low], i = low, j = high;
    while (i <= j) {
        while (items[i] < pivot)
            i++;
        while (items[j] > pivot)
            j--;
        if (i <= j) {
            long held = items[i];
            items[i++] = items[j];
            items[j--] = held;
        }
    }
    sort(items, low, j);
    sort(items, i, high);
}

int main(void) {
    static long items[SIZE];
    long checksum = 0;
    for (long round = 0; round < ROUNDS; round++) {
        for (long i = 0; i < SIZE; i++)
            items[i] = random_below(1000000);
        sort(items, 0, SIZE - 1);
        for (long i = 0; i < SIZE; i++)
            checksum = (checksum * 31 + items[i]) % 1000000007;
    }
    printf("%ld\n", checksum);
}
