// Names, and all that is applied to arguments: functions, values of function spaces, and operations.
#include "mela/checker.h"

static bool find_called_operation(const Symbol *name, MelaOperation *found) {
    for (*found = 0; *found < (MelaOperation)MELA_OPERATION_COUNT; ++*found)
        if (MELA_OPERATIONS[*found].notation == NOTATION_CALLED &&
            symbol_is(name, MELA_OPERATIONS[*found].spelling))
            return true;
    return false;
}

static const char *hint_for_unknown(const Checker *checker, const Symbol *name) {
    const Loader *loader = checker->loader;
    if (!loader_suggests(loader))
        return "";
    FOR_EACH (domain, &loader->program->domains) {
        if ((*domain)->kind == MELA_UNION || !mela_find_part(loader, *domain, name))
            continue;
        if ((*domain)->kind == MELA_PRODUCT)
            return string_format(checker->arena, "; a projector is used as in `%s -> ...`", name->string);
        return string_format(checker->arena, "; a constant is written `[%s| %s]`", (*domain)->name->string,
                             name->string);
    }
    Suggestion suggestion = {.wanted = name->string};
    FOR_EACH (shadow, &checker->scope)
        suggestion_offer(&suggestion, shadow->variable->name->string);
    FOR_EACH (function, &loader->program->functions)
        suggestion_offer(&suggestion, (*function)->name->string);
    for (size_t i = 0; i < MELA_OPERATION_COUNT; i++)
        if (MELA_OPERATIONS[i].notation == NOTATION_CALLED)
            suggestion_offer(&suggestion, MELA_OPERATIONS[i].spelling);
    return suggestion_hint(checker->arena, &suggestion);
}

static MelaExpression *refuse_unknown(Checker *checker, const Phrase *phrase, Name name, const char *what) {
    loader_error(checker->loader, name.span, "unknown %s `%s`%s", what, name.symbol->string,
                 hint_for_unknown(checker, name.symbol));
    return mela_give_up(checker, phrase, 1, checker->loader->unknown);
}

// Functions as values.

MelaExpression *mela_lambda_around(Checker *checker, MelaDomain *space, MelaExpression *call) {
    Arena *arena = checker->arena;
    MelaExpression *lambda = mela_around(arena, MELA_LAMBDA, space, mela_inject(arena, call, space->result));
    const Symbol *name = context_symbol(checker->loader->context, "a");
    FOR_EACH (part, &space->parts) {
        MelaVariable *parameter = mela_add_variable(arena, checker->function, name, part->domain, call->span);
        VECTOR_PUSH(arena, &lambda->variables, parameter);
        VECTOR_PUSH(arena, &call->operands, mela_use(arena, parameter, call->span));
    }
    return lambda;
}

static bool belongs_to(const Checker *checker, const MelaFunction *function, const MelaDomain *space) {
    if (space->kind != MELA_FUNCTION_SPACE || space->parts.count != function->parameters.count)
        return false;
    for (uint32_t i = 0; i < space->parts.count; i++)
        if (!mela_agree(checker, space->parts.items[i].domain, function->parameters.items[i]->domain))
            return false;
    return mela_agree(checker, space->result, function->result);
}

static MelaDomain *add_space_of(Checker *checker, const MelaFunction *function) {
    Loader *loader = checker->loader;
    const Symbol *name = function->name;
    do
        name = context_symbol(loader->context, string_format(checker->arena, "%s'", name->string));
    while (mela_find_domain(loader, name));
    MelaDomain *space =
        mela_add_domain(checker->arena, loader->program, MELA_FUNCTION_SPACE, name, function->span);
    map_put(checker->arena, &loader->domains, name->id, space);
    FOR_EACH (parameter, &function->parameters)
        VECTOR_PUSH(checker->arena, &space->parts,
                    (MelaPart){NULL, (*parameter)->domain, (*parameter)->span});
    space->result = function->result;
    space->shown = context_symbol(loader->context, MELA_FUNCTION_SHOWN);
    return space;
}

// The function space that is expected, or the one addend that fits; failing those, the first that fits, or
// one made for the purpose. NULL after an error.
static MelaDomain *choose_space(Checker *checker, const MelaFunction *function, Span span,
                                MelaDomain *expected) {
    MelaDomain *chosen = expected && belongs_to(checker, function, expected) ? expected : NULL;
    for (uint32_t i = 0; expected && expected->kind == MELA_UNION && i < expected->parts.count; i++) {
        MelaDomain *addend = expected->parts.items[i].domain;
        if (!belongs_to(checker, function, addend))
            continue;
        if (chosen) {
            loader_error(checker->loader, span,
                         "`%s` belongs to both `%s` and `%s`; choose, as in `[%s| %s]`",
                         function->name->string, chosen->name->string, addend->name->string,
                         chosen->name->string, function->name->string);
            return NULL;
        }
        chosen = addend;
    }
    if (chosen)
        return chosen;
    FOR_EACH (domain, &checker->loader->program->domains)
        if (belongs_to(checker, function, *domain))
            return *domain;
    return add_space_of(checker, function);
}

static MelaExpression *begin_call(Checker *checker, MelaFunction *function, Span span) {
    MelaExpression *call = mela_expression(checker->arena, MELA_CALL, function->result, span);
    call->function = function;
    return call;
}

MelaExpression *mela_check_name(Checker *checker, const Phrase *phrase, MelaDomain *expected) {
    const Symbol *name = phrase->name.symbol;
    if (symbol_is(name, "true") || symbol_is(name, "false")) {
        MelaExpression *truth =
            mela_expression(checker->arena, MELA_TRUTH, mela_primitive(checker, MELA_BOOL), phrase->span);
        truth->index = symbol_is(name, "true");
        return truth;
    }
    MelaVariable *variable = map_get(&checker->visible, name->id);
    if (variable)
        return mela_use(checker->arena, variable, phrase->span);
    MelaFunction *function = map_get(&checker->functions, name->id);
    MelaOperation operation;
    if (!function && !find_called_operation(name, &operation))
        return refuse_unknown(checker, phrase, phrase->name, "variable");
    if (!function)
        loader_error(checker->loader, phrase->span, "`%s` is built in, and needs its arguments",
                     name->string);
    MelaDomain *space = function ? choose_space(checker, function, phrase->span, expected) : NULL;
    return space ? mela_lambda_around(checker, space, begin_call(checker, function, phrase->span))
                 : mela_give_up(checker, phrase, 0, checker->loader->unknown);
}

// Operations.

static MelaDomain *domain_of_letter(const Checker *checker, char letter, MelaDomain *subject) {
    switch (letter) {
    case 'i': return mela_primitive(checker, MELA_INT);
    case 'b': return mela_primitive(checker, MELA_BOOL);
    case 'd': return mela_primitive(checker, MELA_IDE);
    case 'e':
    case 'k': return subject && subject->parts.count ? subject->parts.items->domain : subject;
    case 'c': return subject && subject->result ? subject->result : subject;
    default: return subject;
    }
}

MelaDomain *mela_check_kind(Checker *checker, const MelaExpression *operand, char letter) {
    static const struct {
        char letter;
        uint32_t kinds;
        const char *wanted;
    } CLASSES[] = {
        {'q', 1 << MELA_INT | 1 << MELA_BOOL | 1 << MELA_ENUMERATION, "Int, Bool or an enumeration"},
        {'l', 1 << MELA_LIST, "a list"},
        {'s', 1 << MELA_STORE, "a store"},
        {'p', 1 << MELA_INT | 1 << MELA_IDE, "Int or Ide"},
        {'f', 1 << MELA_FUNCTION_SPACE, "a function"},
        {'t', 1 << MELA_PRODUCT, "a product"},
    };
    size_t row = 0;
    while (CLASSES[row].letter != letter)
        row++;
    MelaDomain *domain = operand->domain;
    if (mela_is_unknown(checker, domain) || CLASSES[row].kinds >> domain->kind & 1)
        return domain;
    const char *hint = domain->kind == MELA_UNION ? MELA_TAKE_APART
                       : domain->kind == MELA_IDE && letter == 'q'
                           ? "; identifiers are compared by `eqide (a, b)`"
                           : "";
    loader_error(checker->loader, operand->span, "expected %s, but found %s%s", CLASSES[row].wanted,
                 mela_describe(checker->loader, domain), hint);
    return checker->loader->unknown;
}

MelaExpression *mela_check_operation(Checker *checker, const Phrase *phrase, MelaOperation operation,
                                     uint32_t first) {
    const MelaOperationInfo *info = &MELA_OPERATIONS[operation];
    Phrase *const *arguments = phrase->operands.items + first;
    const char *deciding = strpbrk(info->parameters, "qlsp");
    MelaExpression *decider =
        deciding ? mela_check(checker, arguments[deciding - info->parameters], NULL) : NULL;
    MelaDomain *subject = deciding ? mela_check_kind(checker, decider, *deciding) : NULL;
    MelaExpression *expression = mela_expression(
        checker->arena, MELA_OPERATION, domain_of_letter(checker, info->result, subject), phrase->span);
    expression->operation = operation;
    for (const char *letter = info->parameters; *letter; letter++, arguments++)
        VECTOR_PUSH(checker->arena, &expression->operands,
                    letter == deciding
                        ? decider
                        : mela_check(checker, *arguments, domain_of_letter(checker, *letter, subject)));
    return expression;
}

// Calls.

static bool has_arguments(Checker *checker, const Phrase *call, const Symbol *callee, size_t wanted) {
    uint32_t given = call->operands.count - 1;
    if (given != wanted)
        loader_error(checker->loader, call->span, "`%s` takes %zu argument%s, but is given %u",
                     callee->string, wanted, wanted == 1 ? "" : "s", given);
    return given == wanted;
}

static MelaExpression *check_named_call(Checker *checker, const Phrase *phrase, Name name) {
    MelaFunction *function = map_get(&checker->functions, name.symbol->id);
    MelaOperation operation;
    if (!function && !find_called_operation(name.symbol, &operation))
        return refuse_unknown(checker, phrase, name, "function");
    if (!function)
        return has_arguments(checker, phrase, name.symbol, strlen(MELA_OPERATIONS[operation].parameters))
                   ? mela_check_operation(checker, phrase, operation, 1)
                   : mela_give_up(checker, phrase, 1, checker->loader->unknown);
    if (!has_arguments(checker, phrase, name.symbol, function->parameters.count))
        return mela_give_up(checker, phrase, 1, function->result);
    MelaExpression *call = begin_call(checker, function, phrase->span);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        VECTOR_PUSH(
            checker->arena, &call->operands,
            mela_check(checker, phrase->operands.items[i + 1], function->parameters.items[i]->domain));
    return call;
}

MelaExpression *mela_check_call(Checker *checker, const Phrase *phrase) {
    const Phrase *head = phrase->operands.items[0];
    bool is_named = head->kind == PHRASE_NAME;
    if (is_named && !map_get(&checker->visible, head->name.symbol->id))
        return check_named_call(checker, phrase, head->name);
    MelaExpression *callee = mela_check(checker, head, NULL);
    MelaDomain *space = mela_check_kind(checker, callee, 'f');
    if (mela_is_unknown(checker, space))
        return mela_give_up(checker, phrase, 1, space);
    if (!has_arguments(checker, phrase, is_named ? head->name.symbol : space->name, space->parts.count))
        return mela_give_up(checker, phrase, 1, space->result);
    MelaExpression *call = mela_around(checker->arena, MELA_APPLY, space->result, callee);
    call->span = phrase->span;
    for (uint32_t i = 0; i < space->parts.count; i++)
        VECTOR_PUSH(checker->arena, &call->operands,
                    mela_check(checker, phrase->operands.items[i + 1], space->parts.items[i].domain));
    return call;
}
