#include "mela/tree.h"

const MelaOperationInfo MELA_OPERATIONS[] = {
#define OPERATION(identifier, spelling, notation, parameters, result) \
    {spelling, parameters, NOTATION_##notation, result},
#include "mela/operations.def"
#undef OPERATION
};

MelaProgram *mela_new_program(Context *context) {
    static const char *const NAMES[] = {[MELA_INT] = "Int", [MELA_BOOL] = "Bool", [MELA_IDE] = "Ide"};
    MelaProgram *program = ARENA_NEW(context->arena, MelaProgram);
    for (MelaDomainKind kind = 0; kind < COUNT_OF(NAMES); kind++) {
        const Symbol *name = context_symbol(context, NAMES[kind]);
        mela_add_domain(context->arena, program, kind, name, NO_SPAN)->is_syntactic = true;
    }
    return program;
}

MelaDomain *mela_add_domain(Arena *arena, MelaProgram *program, MelaDomainKind kind, const Symbol *name,
                            Span span) {
    MelaDomain *domain = ARENA_NEW(arena, MelaDomain);
    *domain = (MelaDomain){.kind = kind, .name = name, .span = span, .number = program->domains.count};
    VECTOR_PUSH(arena, &program->domains, domain);
    return domain;
}

MelaFunction *mela_add_function(Arena *arena, MelaProgram *program, const Symbol *name, Span span) {
    MelaFunction *function = ARENA_NEW(arena, MelaFunction);
    *function = (MelaFunction){.name = name, .span = span, .number = program->functions.count};
    VECTOR_PUSH(arena, &program->functions, function);
    return function;
}

MelaVariable *mela_add_variable(Arena *arena, MelaFunction *function, const Symbol *name, MelaDomain *domain,
                                Span span) {
    MelaVariable *variable = ARENA_NEW(arena, MelaVariable);
    *variable = (MelaVariable){name, domain, span, function->variable_count++};
    return variable;
}

const MelaFunction *mela_find_function(const MelaProgram *program, const char *name) {
    FOR_EACH (function, &program->functions)
        if (symbol_is((*function)->name, name))
            return *function;
    return NULL;
}

static bool takes_a_tree(const MelaFunction *function) {
    const MelaDomain *domain = function->parameters.count == 1 ? function->parameters.items[0]->domain : NULL;
    return domain && domain->is_syntactic && domain->kind > MELA_IDE;
}

const MelaFunction *mela_find_tree_function(const MelaProgram *program) {
    const MelaFunction *named = mela_find_function(program, "main");
    if (named && takes_a_tree(named))
        return named;
    FOR_EACH (function, &program->functions)
        if (takes_a_tree(*function))
            return *function;
    return NULL;
}

MelaExpression *mela_expression(Arena *arena, MelaForm form, MelaDomain *domain, Span span) {
    MelaExpression *expression = ARENA_NEW(arena, MelaExpression);
    *expression = (MelaExpression){.form = form, .domain = domain, .span = span};
    return expression;
}

MelaExpression *mela_around(Arena *arena, MelaForm form, MelaDomain *domain, MelaExpression *operand) {
    MelaExpression *expression = mela_expression(arena, form, domain, operand->span);
    VECTOR_PUSH(arena, &expression->operands, operand);
    return expression;
}

MelaExpression *mela_use(Arena *arena, MelaVariable *variable, Span span) {
    MelaExpression *use = mela_expression(arena, MELA_VARIABLE, variable->domain, span);
    use->variable = variable;
    return use;
}

MelaExpression *mela_inject(Arena *arena, MelaExpression *value, MelaDomain *domain) {
    return value->domain == domain ? value : mela_around(arena, MELA_INJECTION, domain, value);
}

void mela_print_definition(Buffer *out, const MelaDomain *domain) {
    MelaDomainKind kind = domain->kind;
    const char *separator = kind == MELA_ENUMERATION ? ", " : kind == MELA_UNION ? " + " : " x ";
    buffer_add_string(out, kind == MELA_ENUMERATION ? "{" : kind == MELA_STORE ? "store " : "");
    FOR_EACH (part, &domain->parts)
        buffer_printf(out, "%s%s%s%s", part == domain->parts.items ? "" : separator,
                      part->domain ? part->domain->name->string : "", kind == MELA_PRODUCT ? ": " : "",
                      part->name ? part->name->string : "");
    if (domain->result)
        buffer_printf(out, "%s -> %s", domain->parts.count ? "" : "()", domain->result->name->string);
    else
        buffer_add_string(out, kind == MELA_ENUMERATION ? "}" : kind == MELA_LIST ? "*" : "");
}

bool name_supply_take(Arena *arena, NameSupply *supply, const Symbol *name) {
    MapEntry *entry = map_entry(arena, &supply->tries, name->id);
    if (entry->number)
        return false;
    entry->number = 1;
    return true;
}

const Symbol *name_supply_fresh(Context *context, NameSupply *supply, const char *wanted) {
    Arena *arena = context->arena;
    const Symbol *stem = context_symbol(context, wanted);
    const Symbol *name = stem;
    while (!name_supply_take(arena, supply, name)) {
        uint32_t number = (uint32_t)++map_entry(arena, &supply->tries, stem->id)->number;
        name = context_symbol(context, string_format(arena, "%s_%u", wanted, number));
    }
    return name;
}
