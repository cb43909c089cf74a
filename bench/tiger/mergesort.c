// The cells share their tails, so a round takes them from one region, which the next round uses again.
#include "twin.h"

enum { ROUNDS = 200, SIZE = 2000, MOST_LEVELS = 16 };

typedef struct List {
    long head;
    const struct List *tail;
} List;

static List region[SIZE * MOST_LEVELS];
static long cells_used;

static const List *cons(long head, const List *tail) {
    region[cells_used] = (List){head, tail};
    return &region[cells_used++];
}

static const List *merge(const List *a, const List *b) {
    if (!a || !b)
        return a ? a : b;
    return a->head <= b->head ? cons(a->head, merge(a->tail, b)) : cons(b->head, merge(a, b->tail));
}

static const List *drop(const List *items, long count) {
    for (; count > 0; count--)
        items = items->tail;
    return items;
}

static const List *sort(const List *items, long count) {
    if (count == 1)
        return cons(items->head, NULL);
    long half = count / 2;
    return merge(sort(items, half), sort(drop(items, half), count - half));
}

int main(void) {
    long checksum = 0;
    for (long round = 0; round < ROUNDS; round++) {
        const List *items = NULL;
        cells_used = 0;
        for (long i = 0; i < SIZE; i++)
            items = cons(random_below(1000000), items);
        for (items = sort(items, SIZE); items; items = items->tail)
            checksum = (checksum * 31 + items->head) % 1000000007;
    }
    printf("%ld\n", checksum);
}
