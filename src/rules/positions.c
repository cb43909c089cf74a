// Which of a relation's inputs tell its rules apart, and which is the piece of the program that they are
// about.
#include "rules/definition.h"

static const Symbol *constructor_of(const Pattern *pattern) {
    while (pattern->kind == PATTERN_BIND && pattern->count)
        pattern = pattern->children[0];
    return pattern->kind == PATTERN_SHAPE && pattern->shape->kind == TERM_APPLICATION ? pattern->shape->symbol
                                                                                      : NULL;
}

// The key is the input where most of the rules name a constructor.
static void choose_key(Relation *relation) {
    uint32_t most = 0;
    for (uint32_t position = 0; position < relation->input_count; position++) {
        uint32_t count = 0;
        FOR_EACH (rule, &relation->rules)
            count += constructor_of((*rule)->patterns[position]) != NULL;
        if (count <= most)
            continue;
        most = count;
        relation->key_position = position;
        FOR_EACH (rule, &relation->rules)
            (*rule)->key = constructor_of((*rule)->patterns[position]);
    }
}

static void count_constructors(Context *context, Arena *arena, const Pattern *pattern, Map *seen) {
    context_guard_depth(context, pattern->span);
    if (pattern->kind == PATTERN_SHAPE && pattern->shape->kind == TERM_APPLICATION)
        map_entry(arena, seen, map_key(pattern->shape->symbol));
    for (uint32_t i = 0; i < pattern->count; i++)
        count_constructors(context, arena, pattern->children[i], seen);
}

// The subject is the input where the rules name the most constructors, or the last of several such.
static void choose_subject(Context *context, Arena *arena, Relation *relation) {
    for (uint32_t position = 0, most = 1; position < relation->input_count; position++) {
        Map seen = {0};
        FOR_EACH (rule, &relation->rules)
            count_constructors(context, arena, (*rule)->patterns[position], &seen);
        if (seen.count >= most) {
            most = seen.count;
            relation->subject_position = position;
        }
    }
}

void relation_choose_positions(Context *context, Arena *arena, Relation *relation) {
    choose_key(relation);
    choose_subject(context, arena, relation);
}
