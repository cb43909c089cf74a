#include "twin.h"

enum { ROUNDS = 1600, SIZE = 2000 };

typedef struct Edge {
    long target;
    struct Edge *next;
} Edge;

typedef struct {
    long order[SIZE], stack[SIZE];
    bool is_open[SIZE];
    long height, visited, components;
} Search;

static Edge *graph[SIZE];

static long smaller(long a, long b) {
    return a < b ? a : b;
}

static long visit(Search *search, long node) {
    long earliest = search->order[node] = ++search->visited;
    search->is_open[node] = true;
    search->stack[search->height++] = node;
    for (const Edge *edge = graph[node]; edge; edge = edge->next)
        if (search->order[edge->target] == 0)
            earliest = smaller(earliest, visit(search, edge->target));
        else if (search->is_open[edge->target])
            earliest = smaller(earliest, search->order[edge->target]);
    if (earliest == search->order[node]) {
        while (search->is_open[node])
            search->is_open[search->stack[--search->height]] = false;
        search->components++;
    }
    return earliest;
}

static long count_components(void) {
    Search search = {0};
    for (long node = 0; node < SIZE; node++)
        if (search.order[node] == 0)
            visit(&search, node);
    return search.components;
}

static void add_edge(void) {
    long source = random_below(SIZE);
    Edge *edge = allocate(sizeof *edge);
    *edge = (Edge){random_below(SIZE), graph[source]};
    graph[source] = edge;
}

int main(void) {
    long total = 0;
    for (long i = 0; i < 2 * SIZE; i++)
        add_edge();
    for (long round = 0; round < ROUNDS; round++) {
        add_edge();
        total += count_components();
    }
    printf("%ld\n", total);
}
