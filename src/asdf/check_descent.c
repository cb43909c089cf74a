// Recursion that does not shrink. An equation may well build a larger tree, as one that defines a construct
// by others does. So its calls are unfolded, with its variables as trees of which nothing is known. If that
// surely comes to the same equation again, it does so for ever.
#include "asdf/check.h"

// For each equation. What takes more is left to the limit on translations.
enum { MOST_WORK = 5000 };

typedef struct Descent {
    const Asdf *asdf;
    Arena *arena;
    const Equation *start;
    int64_t work_left;
    Map blamed; // the equations on a cycle that has been reported
} Descent;

static Piece *copy_of(Descent *descent, const Piece *piece) {
    descent->work_left--;
    return arena_copy(descent->arena, piece, sizeof(Piece));
}

// `values` has a tree or a list by the name of each variable, or is NULL where they stand for themselves.
static Pieces substitute(Descent *descent, Pieces pieces, const Map *values) {
    Pieces result = {0};
    for (uint32_t i = 0; values && i < pieces.count; i++) {
        const Piece *piece = pieces.items[i];
        context_guard_depth(descent->asdf->context, piece->span);
        const Piece *value = piece->kind == PIECE_VARIABLE ? map_get(values, map_key(piece->text)) : NULL;
        if (!value) {
            Piece *copy = copy_of(descent, piece);
            copy->parts = substitute(descent, piece->parts, values);
            value = copy;
        }
        Pieces run = piece->repeat ? value->parts : (Pieces){&value, 1, 1};
        descent->work_left -= run.count;
        FOR_EACH (item, &run)
            VECTOR_PUSH(descent->arena, &result, *item);
    }
    return values ? result : pieces;
}

// The item at one end of a list, which loses it. NULL if that is not known.
static const Piece *take_item(Descent *descent, Pieces *items, bool is_last) {
    if (!items->count)
        return NULL;
    const Piece **end = &items->items[is_last ? items->count - 1 : 0];
    if ((*end)->repeat == REPEAT_NOT) {
        items->items += !is_last;
        items->count--;
        return *end;
    }
    if ((*end)->repeat == REPEAT_STAR)
        return NULL;
    Piece *item = copy_of(descent, *end), *rest = copy_of(descent, *end);
    item->repeat = REPEAT_NOT;
    rest->repeat = REPEAT_STAR;
    *end = rest;
    return item;
}

static bool surely_matches(Descent *descent, const Piece *pattern, const Piece *tree, Map *values);

static bool list_surely_matches(Descent *descent, const Piece *pattern, const Piece *list, Map *values) {
    ListShape shape = list_shape(pattern);
    Piece *rest = copy_of(descent, list);
    rest->parts = (Pieces){0};
    FOR_EACH (item, &list->parts)
        VECTOR_PUSH(descent->arena, &rest->parts, *item);
    for (uint32_t i = 0; i < shape.before + shape.after; i++) {
        bool is_last = i >= shape.before;
        const Piece *item = take_item(descent, &rest->parts, is_last);
        uint32_t index = is_last ? pattern->parts.count - 1 - (i - shape.before) : i;
        if (!item || !surely_matches(descent, pattern->parts.items[index], item, values))
            return false;
    }
    if (!shape.run)
        return !rest->parts.count;
    map_put(descent->arena, values, map_key(shape.run->text), rest);
    return shape.run->repeat == REPEAT_STAR || list_shape(rest).shortest;
}

static bool all_surely_match(Descent *descent, Pieces patterns, Pieces trees, Map *values) {
    for (uint32_t i = 0; i < patterns.count && i < trees.count; i++)
        if (!surely_matches(descent, patterns.items[i], trees.items[i], values))
            return false;
    return true;
}

static bool surely_matches(Descent *descent, const Piece *pattern, const Piece *tree, Map *values) {
    context_guard_depth(descent->asdf->context, pattern->span);
    if (pattern->kind == PIECE_LIST)
        return list_surely_matches(descent, pattern, tree, values);
    if (pattern->kind == PIECE_CONSTRUCT)
        return pattern->construct == tree->construct &&
               all_surely_match(descent, pattern->parts, tree->parts, values);
    bool is_admitted = tree->construct ? variable_admits(pattern, tree->construct)
                                       : pattern->sort == pattern->place ||
                                             asdf_sort_within(descent->asdf, tree->sort, pattern->sort);
    if (is_admitted)
        map_put(descent->arena, values, map_key(pattern->text), (void *)tree);
    return is_admitted;
}

// The call in the phrase that leads back to the start, or NULL.
static const Phrase *find_way_back(Descent *descent, const Phrase *phrase, const Map *values) {
    context_guard_depth(descent->asdf->context, phrase->span);
    FOR_EACH (operand, &phrase->operands) {
        const Phrase *call = find_way_back(descent, *operand, values);
        if (call)
            return call;
    }
    if (phrase->word != WORD_MEANING || --descent->work_left < 0)
        return NULL;
    Pieces arguments = substitute(descent, phrase->pieces, values);
    FOR_EACH (equation, &phrase->function->equations) {
        Map inner = {0};
        if (!all_surely_match(descent, (*equation)->patterns, arguments, &inner))
            continue;
        if (*equation != descent->start && !find_way_back(descent, (*equation)->action, &inner))
            return NULL;
        map_entry(descent->arena, &descent->blamed, map_key(*equation));
        return phrase;
    }
    return NULL;
}

void asdf_check_descent(const Asdf *asdf) {
    Descent descent = {asdf, .arena = arena_create(&asdf->context->memory)};
    FOR_EACH (function, &asdf->functions)
        FOR_EACH (equation, &(*function)->equations) {
            if (map_find(&descent.blamed, map_key(*equation)))
                continue;
            descent.start = *equation;
            descent.work_left = MOST_WORK;
            const Phrase *call = find_way_back(&descent, (*equation)->action, NULL);
            if (call)
                ASDF_FAULT(asdf, call->span,
                           "this leads back to its own equation with nothing smaller, so the action would be "
                           "endless; to repeat an action, use `unfolding` and `unfold`");
        }
    arena_destroy(descent.arena);
}
