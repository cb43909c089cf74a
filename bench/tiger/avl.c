#include "twin.h"

enum { ROUNDS = 250000 };

typedef struct Tree {
    long key, height;
    struct Tree *left, *right;
} Tree;

static long height(const Tree *tree) {
    return tree ? tree->height : 0;
}

static Tree *measure(Tree *tree) {
    long left = height(tree->left), right = height(tree->right);
    tree->height = 1 + (left > right ? left : right);
    return tree;
}

// NOLINTBEGIN(clang-analyzer-core.NullDereference): the taller side of a tree is never empty.
static Tree *rotate_left(Tree *tree) {
    Tree *top = tree->right;
    tree->right = top->left;
    top->left = measure(tree);
    return measure(top);
}

static Tree *rotate_right(Tree *tree) {
    Tree *top = tree->left;
    tree->left = top->right;
    top->right = measure(tree);
    return measure(top);
}

static Tree *balance(Tree *tree) {
    long lean = height(tree->left) - height(tree->right);
    if (lean > 1) {
        if (height(tree->left->left) < height(tree->left->right))
            tree->left = rotate_left(tree->left);
        return rotate_right(tree);
    }
    if (lean < -1) {
        if (height(tree->right->right) < height(tree->right->left))
            tree->right = rotate_right(tree->right);
        return rotate_left(tree);
    }
    return measure(tree);
}
// NOLINTEND(clang-analyzer-core.NullDereference)

static Tree *insert(Tree *tree, long key) {
    if (!tree) {
        tree = allocate(sizeof *tree);
        *tree = (Tree){.key = key, .height = 1};
        return tree;
    }
    if (key < tree->key)
        tree->left = insert(tree->left, key);
    else if (key > tree->key)
        tree->right = insert(tree->right, key);
    return balance(tree);
}

static bool contains(const Tree *tree, long key) {
    while (tree && tree->key != key)
        tree = key < tree->key ? tree->left : tree->right;
    return tree != NULL;
}

int main(void) {
    static Tree *root;
    long found = 0;
    for (long round = 0; round < ROUNDS; round++) {
        root = insert(root, random_below(200000));
        found += contains(root, random_below(200000));
    }
    printf("%ld %ld\n", found, height(root));
}
