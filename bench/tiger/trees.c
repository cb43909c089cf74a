#include "twin.h"

enum { ROUNDS = 10 };

typedef struct Tree {
    struct Tree *left, *right;
} Tree;

static Tree *build(long depth) {
    Tree *tree = allocate(sizeof *tree);
    tree->left = depth == 0 ? NULL : build(depth - 1);
    tree->right = depth == 0 ? NULL : build(depth - 1);
    return tree;
}

static long count(const Tree *tree) {
    return tree->left ? 1 + count(tree->left) + count(tree->right) : 1;
}

static void free_tree(Tree *tree) {
    if (!tree)
        return;
    free_tree(tree->left);
    free_tree(tree->right);
    free(tree);
}

static long count_and_free(Tree *tree) {
    long nodes = count(tree);
    free_tree(tree);
    return nodes;
}

int main(void) {
    Tree *long_lived = build(17);
    long total = 0;
    for (long round = 0; round < ROUNDS; round++) {
        for (long i = 0; i < 4096; i++)
            total += count_and_free(build(4));
        for (long i = 0; i < 64; i++)
            total += count_and_free(build(10));
        total += count_and_free(build(16));
    }
    printf("%ld %ld\n", total, count_and_free(long_lived));
}
