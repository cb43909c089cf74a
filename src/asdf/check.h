// What can be wrong with equations that are each well formed. Each check refuses only what cannot work.
#pragma once

#include "asdf/definition.h"

// Every tree has exactly one equation.
void asdf_check_cases(const Asdf *asdf, const SemanticFunction *function);
// No equation is sure to lead back to itself.
void asdf_check_descent(const Asdf *asdf);
// Each action can do with the data that it is given, and gives what its signature says.
void asdf_check_flow(const Asdf *asdf, const Equation *equation);

// Whether a variable on the left matches the trees that start with this construct.
static inline bool variable_admits(const Piece *variable, const Construct *construct) {
    return variable->sort == variable->place || asdf_sort_has(variable->sort, construct);
}

// A list on the left is some items, perhaps with one variable for a run among them.
typedef struct ListShape {
    const Piece *run; // may be NULL
    uint32_t before, after;
    uint32_t shortest;
} ListShape;

static inline ListShape list_shape(const Piece *list) {
    ListShape shape = {0};
    FOR_EACH (item, &list->parts) {
        shape.shortest += (*item)->repeat != REPEAT_STAR;
        if ((*item)->repeat)
            shape.run = *item;
        else
            *(shape.run ? &shape.after : &shape.before) += 1;
    }
    return shape;
}
