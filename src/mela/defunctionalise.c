// Removes the function spaces, as in section 5 of the paper. A lambda of the space A becomes a tuple of its
// global variables, in a domain of its own; AR is the union of those, and AW applies any of them. The lambdas
// of a letrec share one tuple, their state, from which each can make the others again.
#include <ctype.h>

#include "mela/closures.h"

// What a function space becomes.
typedef struct Space {
    MelaFunction *interpreter;
    // If AR is a union, a product that holds it stands for it in other unions. Made when one needs it.
    MelaDomain *wrapper;
} Space;

typedef struct Transformer {
    Context *context;
    Arena *arena;
    Closures closures;
    MelaProgram *program;
    MelaDomain **domains; // by the numbers of the old ones, like `spaces`
    Space *spaces;
    NameSupply domain_names;
    NameSupply function_names;
    MelaVariable **variables; // by the numbers of the old ones, in the function that is being transformed
} Transformer;

// Where an expression will stand.
typedef struct Site {
    MelaFunction *function;
    const Lambda *lambda; // whose body it is in, if any
} Site;

static MelaDomain *new_domain_of(const Transformer *transformer, const MelaDomain *old) {
    return transformer->domains[old->number];
}

static void add_part(Transformer *transformer, MelaDomain *whole, const Symbol *name, MelaDomain *domain) {
    VECTOR_PUSH(transformer->arena, &whole->parts, (MelaPart){name, domain, whole->span});
}

static const Symbol *symbol_of(const Transformer *transformer, const char *first, const char *second) {
    return context_symbol(transformer->context, string_format(transformer->arena, "%s%s", first, second));
}

static MelaDomain *add_domain(Transformer *transformer, const Symbol *stem, const char *suffix, Span span) {
    const Symbol *name = name_supply_fresh(transformer->context, &transformer->domain_names,
                                           symbol_of(transformer, stem->string, suffix)->string);
    return mela_add_domain(transformer->arena, transformer->program, MELA_PRODUCT, name, span);
}

// Domains. All of them are made before any is filled in, since they are recursive.

static void make_empty(Transformer *transformer, MelaDomain *domain) {
    domain->kind = MELA_ENUMERATION;
    add_part(transformer, domain, context_symbol(transformer->context, "empty"), NULL);
}

static const char *suffix_of(const Transformer *transformer, const Lambda *lambda) {
    bool is_alone = transformer->closures.lambdas[lambda->expression->domain->number].count == 1;
    return is_alone ? "" : string_format(transformer->arena, "%u", lambda->index + 1);
}

static void declare_space(Transformer *transformer, const MelaDomain *old) {
    const Lambdas *lambdas = &transformer->closures.lambdas[old->number];
    MelaDomain *all = transformer->domains[old->number] = add_domain(transformer, old->name, "R", old->span);
    all->shown = old->shown;
    if (!lambdas->count)
        make_empty(transformer, all);
    FOR_EACH (place, lambdas) {
        Lambda *lambda = *place;
        Span span = lambda->expression->span;
        lambda->record = lambdas->count == 1
                             ? all
                             : add_domain(transformer, all->name, suffix_of(transformer, lambda), span);
        if (lambda->record != all) {
            all->kind = MELA_UNION;
            add_part(transformer, all, NULL, lambda->record);
        }
        Closure *closure = lambda->closure;
        if (closure->lambdas.count == 1)
            closure->state = lambda->record;
        else if (closure->globals.count && !closure->state)
            closure->state = add_domain(transformer, all->name, "G", span);
    }
}

static void define_record(Transformer *transformer, const Lambda *lambda) {
    const Closure *closure = lambda->closure;
    if (!closure->globals.count) {
        make_empty(transformer, lambda->record);
        return;
    }
    bool is_shared = closure->state != lambda->record;
    if (is_shared) {
        char *projector = text_to_string(transformer->arena, symbol_text(lambda->record->name));
        for (char *letter = projector; *letter; letter++)
            *letter = (char)tolower((unsigned char)*letter);
        // `or` is the one keyword that ends like a record's name.
        add_part(transformer, lambda->record,
                 symbol_of(transformer, projector, strcmp(projector, "or") ? "" : "'"), closure->state);
    }
    if (closure->state->parts.count)
        return;
    NameSupply projectors = {0};
    FOR_EACH (global, &closure->globals) {
        const Symbol *name = (*global)->name;
        bool is_numbered = isdigit((unsigned char)name->string[name->length - 1]);
        const char *wanted = string_format(transformer->arena, "r%s%s", name->string,
                                           is_shared || is_numbered ? "" : suffix_of(transformer, lambda));
        add_part(transformer, closure->state, name_supply_fresh(transformer->context, &projectors, wanted),
                 new_domain_of(transformer, (*global)->domain));
    }
}

static MelaDomain *addend_for(Transformer *transformer, const MelaDomain *old) {
    MelaDomain *domain = new_domain_of(transformer, old);
    if (domain->kind != MELA_UNION)
        return domain;
    Space *space = &transformer->spaces[old->number];
    if (!space->wrapper) {
        space->wrapper =
            mela_add_domain(transformer->arena, transformer->program, MELA_PRODUCT, old->name, old->span);
        space->wrapper->shown = old->shown;
        add_part(transformer, space->wrapper, symbol_of(transformer, "r", old->name->string), domain);
    }
    return space->wrapper;
}

static void define_domain(Transformer *transformer, const MelaDomain *old) {
    if (old->kind == MELA_FUNCTION_SPACE) {
        FOR_EACH (lambda, &transformer->closures.lambdas[old->number])
            define_record(transformer, *lambda);
        return;
    }
    if (old->result)
        new_domain_of(transformer, old)->result = new_domain_of(transformer, old->result);
    FOR_EACH (part, &old->parts) {
        MelaPart copy = *part;
        if (part->domain)
            copy.domain = old->kind == MELA_UNION ? addend_for(transformer, part->domain)
                                                  : new_domain_of(transformer, part->domain);
        VECTOR_PUSH(transformer->arena, &new_domain_of(transformer, old)->parts, copy);
    }
}

static void transform_domains(Transformer *transformer, const MelaProgram *old) {
    Arena *arena = transformer->arena;
    FOR_EACH (domain, &old->domains)
        name_supply_take(arena, &transformer->domain_names, (*domain)->name);
    FOR_EACH (place, &old->domains) {
        const MelaDomain *domain = *place;
        if (domain->kind == MELA_FUNCTION_SPACE) {
            declare_space(transformer, domain);
            continue;
        }
        MelaDomain *copy =
            domain->kind <= MELA_IDE
                ? transformer->program->domains.items[domain->kind]
                : mela_add_domain(arena, transformer->program, domain->kind, domain->name, domain->span);
        copy->is_syntactic = domain->is_syntactic;
        copy->shown = domain->shown;
        transformer->domains[domain->number] = copy;
    }
    FOR_EACH (domain, &old->domains)
        define_domain(transformer, *domain);
}

// Interpretation functions.

// All of AW but the bodies of the lambdas. Its parameters have the names of the first lambda's.
static void declare_interpreter(Transformer *transformer, const MelaDomain *space) {
    Context *context = transformer->context;
    Arena *arena = transformer->arena;
    const Lambdas *lambdas = &transformer->closures.lambdas[space->number];
    Span span = space->span;
    const Symbol *name = name_supply_fresh(context, &transformer->function_names,
                                           symbol_of(transformer, space->name->string, "W")->string);
    MelaFunction *function = transformer->spaces[space->number].interpreter =
        mela_add_function(arena, transformer->program, name, span);
    function->result = new_domain_of(transformer, space->result);
    MelaVariable *record = mela_add_variable(arena, function, context_symbol(context, "r"),
                                             new_domain_of(transformer, space), span);
    VECTOR_PUSH(arena, &function->parameters, record);
    for (uint32_t i = 0; i < space->parts.count; i++) {
        name = lambdas->count ? lambdas->items[0]->expression->variables.items[i]->name
                              : context_symbol(context, "a");
        VECTOR_PUSH(arena, &function->parameters,
                    mela_add_variable(arena, function, name,
                                      new_domain_of(transformer, space->parts.items[i].domain), span));
    }
    if (!lambdas->count) {
        MelaExpression *message =
            mela_expression(arena, MELA_IDENTIFIER, transformer->program->domains.items[MELA_IDE], span);
        message->text = symbol_of(transformer, "there is no function of ", space->name->string);
        function->body = mela_around(arena, MELA_ERROR, function->result, message);
    } else if (lambdas->count == 1) {
        lambdas->items[0]->self = record;
    } else {
        function->body = mela_around(arena, MELA_LETCASE, function->result, mela_use(arena, record, span));
        FOR_EACH (lambda, lambdas) {
            (*lambda)->self = mela_add_variable(arena, function, record->name, (*lambda)->record, span);
            VECTOR_PUSH(arena, &function->body->variables, (*lambda)->self);
            VECTOR_PUSH(arena, &function->body->operands, NULL);
        }
    }
}

// Expressions.

static MelaExpression *transform(Transformer *transformer, Site site, const MelaExpression *old);

static MelaExpression *project(Transformer *transformer, MelaExpression *tuple, uint32_t index) {
    MelaExpression *factor =
        mela_around(transformer->arena, MELA_PROJECTION, tuple->domain->parts.items[index].domain, tuple);
    factor->index = index;
    return factor;
}

// The lambda as a value of AR. `state` is NULL if it has no global variables.
static MelaExpression *value_of(Transformer *transformer, const Lambda *lambda, MelaExpression *state,
                                Span span) {
    Arena *arena = transformer->arena;
    MelaExpression *record = !state ? mela_expression(arena, MELA_CONSTANT, lambda->record, span)
                             : state->domain == lambda->record
                                 ? state
                                 : mela_around(arena, MELA_TUPLE, lambda->record, state);
    return mela_inject(arena, record, new_domain_of(transformer, lambda->expression->domain));
}

static MelaExpression *own_state(Transformer *transformer, const Lambda *lambda, Span span) {
    if (!lambda->closure->globals.count)
        return NULL;
    MelaExpression *record = mela_use(transformer->arena, lambda->self, span);
    return lambda->record == lambda->closure->state ? record : project(transformer, record, 0);
}

static MelaExpression *transform_use(Transformer *transformer, Site site, const MelaVariable *old,
                                     Span span) {
    const Lambda *lambda = site.lambda;
    const MapEntry *global = lambda ? map_find(&lambda->closure->global_indices, old->number) : NULL;
    if (global)
        return project(transformer, own_state(transformer, lambda, span), (uint32_t)global->number);
    const Lambda *named = map_get(&transformer->closures.by_origin, map_key(old));
    if (named && lambda && named->closure == lambda->closure)
        return value_of(transformer, named,
                        named == lambda ? mela_use(transformer->arena, lambda->self, span)
                                        : own_state(transformer, lambda, span),
                        span);
    MelaExpression *use = mela_use(transformer->arena, transformer->variables[old->number], span);
    bool is_wrapped = use->domain != new_domain_of(transformer, old->domain);
    return is_wrapped ? project(transformer, use, 0) : use;
}

// Moves the bodies of the closure's lambdas to their interpreters, and gives its state, or NULL for none.
static MelaExpression *transform_closure(Transformer *transformer, Site site, const Closure *closure,
                                         Span span) {
    FOR_EACH (place, &closure->lambdas) {
        const Lambda *lambda = *place;
        const MelaExpression *old = lambda->expression;
        MelaFunction *interpreter = transformer->spaces[old->domain->number].interpreter;
        for (uint32_t i = 0; i < old->variables.count; i++)
            transformer->variables[old->variables.items[i]->number] = interpreter->parameters.items[i + 1];
        bool is_alone = lambda->self == interpreter->parameters.items[0];
        *(is_alone ? &interpreter->body : &interpreter->body->operands.items[lambda->index + 1]) =
            transform(transformer, (Site){interpreter, lambda}, old->operands.items[0]);
    }
    if (!closure->globals.count)
        return NULL;
    MelaExpression *state = mela_expression(transformer->arena, MELA_TUPLE, closure->state, span);
    FOR_EACH (global, &closure->globals)
        VECTOR_PUSH(transformer->arena, &state->operands, transform_use(transformer, site, *global, span));
    return state;
}

static MelaVariable *rebind(Transformer *transformer, MelaFunction *function, const MelaVariable *old,
                            MelaDomain *domain) {
    return transformer->variables[old->number] =
               mela_add_variable(transformer->arena, function, old->name, domain, old->span);
}

// let ARG: state = [ARG| y, z] in let AR: g1 = [AR1| state]; AR: g2 = [AR2| state] in body
static MelaExpression *transform_letrec(Transformer *transformer, Site site, const MelaExpression *old) {
    Arena *arena = transformer->arena;
    const Lambda *first = map_get(&transformer->closures.by_origin, map_key(old->operands.items[0]));
    const Closure *closure = first->closure;
    MelaExpression *state = transform_closure(transformer, site, closure, old->span);
    MelaVariable *shared = NULL;
    if (state && closure->lambdas.count > 1)
        shared = mela_add_variable(arena, site.function, context_symbol(transformer->context, "state"),
                                   state->domain, old->span);
    MelaExpression *let =
        mela_expression(arena, MELA_LET, new_domain_of(transformer, old->domain), old->span);
    for (uint32_t i = 0; i < old->variables.count; i++) {
        MelaExpression *value = value_of(transformer, closure->lambdas.items[i],
                                         shared ? mela_use(arena, shared, old->span) : state, old->span);
        VECTOR_PUSH(arena, &let->operands, value);
        VECTOR_PUSH(arena, &let->variables,
                    rebind(transformer, site.function, old->variables.items[i], value->domain));
    }
    VECTOR_PUSH(arena, &let->operands, transform(transformer, site, VECTOR_LAST(&old->operands)));
    if (!shared)
        return let;
    MelaExpression *outer = mela_around(arena, MELA_LET, let->domain, state);
    VECTOR_PUSH(arena, &outer->variables, shared);
    VECTOR_PUSH(arena, &outer->operands, let);
    return outer;
}

static MelaExpression *transform_injection(Transformer *transformer, Site site, const MelaExpression *old) {
    const MelaExpression *operand = old->operands.items[0];
    MelaExpression *value = transform(transformer, site, operand);
    MelaDomain *wrapper = transformer->spaces[operand->domain->number].wrapper;
    if (wrapper)
        value = mela_around(transformer->arena, MELA_TUPLE, wrapper, value);
    return mela_inject(transformer->arena, value, new_domain_of(transformer, old->domain));
}

static MelaExpression *transform(Transformer *transformer, Site site, const MelaExpression *old) {
    context_guard_depth(transformer->context, old->span);
    Arena *arena = transformer->arena;
    if (old->form == MELA_VARIABLE)
        return transform_use(transformer, site, old->variable, old->span);
    if (old->form == MELA_INJECTION)
        return transform_injection(transformer, site, old);
    if (old->form == MELA_LETREC)
        return transform_letrec(transformer, site, old);
    if (old->form == MELA_LAMBDA) {
        const Lambda *lambda = map_get(&transformer->closures.by_origin, map_key(old));
        return value_of(transformer, lambda, transform_closure(transformer, site, lambda->closure, old->span),
                        old->span);
    }
    MelaExpression *copy = arena_copy(arena, old, sizeof *old);
    copy->domain = new_domain_of(transformer, old->domain);
    copy->operands = (MelaExpressions){0};
    copy->variables = (MelaVariables){0};
    if (old->form == MELA_CALL)
        copy->function = transformer->program->functions.items[old->function->number];
    if (old->form == MELA_APPLY) {
        copy->form = MELA_CALL;
        copy->function = transformer->spaces[old->operands.items[0]->domain->number].interpreter;
    }
    FOR_EACH (variable, &old->variables) {
        const MelaDomain *domain = (*variable)->domain;
        VECTOR_PUSH(arena, &copy->variables,
                    rebind(transformer, site.function, *variable,
                           old->form == MELA_LETCASE ? addend_for(transformer, domain)
                                                     : new_domain_of(transformer, domain)));
    }
    FOR_EACH (operand, &old->operands)
        VECTOR_PUSH(arena, &copy->operands, transform(transformer, site, *operand));
    return copy;
}

static void transform_function(Transformer *transformer, const MelaFunction *old) {
    MelaFunction *function = transformer->program->functions.items[old->number];
    transformer->variables = ARENA_ARRAY(transformer->arena, MelaVariable *, old->variable_count);
    FOR_EACH (parameter, &old->parameters)
        VECTOR_PUSH(
            transformer->arena, &function->parameters,
            rebind(transformer, function, *parameter, new_domain_of(transformer, (*parameter)->domain)));
    function->result = new_domain_of(transformer, old->result);
    function->body = transform(transformer, (Site){function, NULL}, old->body);
}

const MelaProgram *mela_defunctionalise(Context *context, const MelaProgram *program) {
    Arena *arena = context->arena;
    Transformer transformer = {.context = context,
                               .arena = arena,
                               .closures = mela_find_closures(context, program),
                               .program = mela_new_program(context),
                               .domains = ARENA_ARRAY(arena, MelaDomain *, program->domains.count),
                               .spaces = ARENA_ARRAY(arena, Space, program->domains.count)};
    transform_domains(&transformer, program);
    FOR_EACH (function, &program->functions) {
        name_supply_take(arena, &transformer.function_names, (*function)->name);
        mela_add_function(arena, transformer.program, (*function)->name, (*function)->span);
    }
    FOR_EACH (domain, &program->domains)
        if ((*domain)->kind == MELA_FUNCTION_SPACE)
            declare_interpreter(&transformer, *domain);
    FOR_EACH (function, &program->functions)
        transform_function(&transformer, *function);
    return transformer.program;
}
