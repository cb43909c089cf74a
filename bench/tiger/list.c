#include "twin.h"

enum { ROUNDS = 14 };

typedef struct List {
    long value;
    struct List *next;
} List;

static List *make_list(long length) {
    if (length == 0)
        return NULL;
    List *list = allocate(sizeof *list);
    *list = (List){length, make_list(length - 1)};
    return list;
}

static void free_list(List *list) {
    while (list) {
        List *next = list->next;
        free(list);
        list = next;
    }
}

static long length(const List *list) {
    return list ? 1 + length(list->next) : 0;
}

static bool is_shorter(const List *x, const List *y) {
    while (x && y) {
        x = x->next;
        y = y->next;
    }
    return y != NULL;
}

static const List *tail(const List *x, const List *y, const List *z) {
    if (!is_shorter(y, x))
        return z;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): with these lengths, no list runs out.
    return tail(tail(x->next, y, z), tail(y->next, z, x), tail(z->next, x, y));
}

int main(void) {
    long total = 0;
    for (long round = 0; round < ROUNDS; round++) {
        List *x = make_list(opaque(21)), *y = make_list(opaque(14)), *z = make_list(opaque(7));
        total += length(tail(x, y, z));
        free_list(x);
        free_list(y);
        free_list(z);
    }
    printf("%ld\n", total);
}
