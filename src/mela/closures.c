#include "mela/closures.h"

typedef struct Finder {
    Context *context;
    Closures closures;
    Closure **homes; // by a variable's number: the closure that binds it, if any
} Finder;

static void find_in(Finder *finder, Closure *closure, const MelaExpression *expression);

// The variable is global to each closure up to its home. One that knows so already has told the rest.
static void note_use(Finder *finder, Closure *closure, MelaVariable *variable) {
    Arena *arena = finder->context->arena;
    const Lambda *named = map_get(&finder->closures.by_origin, map_key(variable));
    for (; closure && closure != finder->homes[variable->number]; closure = closure->outer) {
        if ((named && named->closure == closure) || map_find(&closure->global_indices, variable->number))
            return;
        map_entry(arena, &closure->global_indices, variable->number)->number = closure->globals.count;
        VECTOR_PUSH(arena, &closure->globals, variable);
    }
}

static Lambda *add_lambda(Finder *finder, Closure *closure, const MelaExpression *expression) {
    Arena *arena = finder->context->arena;
    Lambdas *of_space = &finder->closures.lambdas[expression->domain->number];
    Lambda *lambda = ARENA_NEW(arena, Lambda);
    *lambda = (Lambda){.expression = expression, .closure = closure, .index = of_space->count};
    VECTOR_PUSH(arena, of_space, lambda);
    VECTOR_PUSH(arena, &closure->lambdas, lambda);
    map_put(arena, &finder->closures.by_origin, map_key(expression), lambda);
    FOR_EACH (parameter, &expression->variables)
        finder->homes[(*parameter)->number] = closure;
    return lambda;
}

static void find_in_closure(Finder *finder, Closure *outer, const MelaExpression *expression) {
    Arena *arena = finder->context->arena;
    Closure *closure = ARENA_NEW(arena, Closure);
    closure->outer = outer;
    if (expression->form == MELA_LAMBDA)
        add_lambda(finder, closure, expression);
    else
        for (uint32_t i = 0; i < expression->variables.count; i++)
            map_put(arena, &finder->closures.by_origin, map_key(expression->variables.items[i]),
                    add_lambda(finder, closure, expression->operands.items[i]));
    FOR_EACH (lambda, &closure->lambdas)
        find_in(finder, closure, (*lambda)->expression->operands.items[0]);
}

static void find_in(Finder *finder, Closure *closure, const MelaExpression *expression) {
    context_guard_depth(finder->context, expression->span);
    FOR_EACH (variable, &expression->variables)
        finder->homes[(*variable)->number] = closure;
    switch (expression->form) {
    case MELA_VARIABLE: note_use(finder, closure, expression->variable); break;
    case MELA_LAMBDA: find_in_closure(finder, closure, expression); break;
    case MELA_LETREC:
        find_in_closure(finder, closure, expression);
        find_in(finder, closure, VECTOR_LAST(&expression->operands));
        break;
    default: FOR_EACH (operand, &expression->operands) find_in(finder, closure, *operand);
    }
}

Closures mela_find_closures(Context *context, const MelaProgram *program) {
    Finder finder = {context,
                     .closures.lambdas = ARENA_ARRAY(context->arena, Lambdas, program->domains.count)};
    FOR_EACH (function, &program->functions) {
        finder.homes = ARENA_ARRAY(context->arena, Closure *, (*function)->variable_count);
        find_in(&finder, NULL, (*function)->body);
    }
    return finder.closures;
}
