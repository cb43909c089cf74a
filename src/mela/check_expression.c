// Conversions, brackets and the structure expressions.
#include "mela/checker.h"
#include "term/integer.h"

static bool has_addend(const Checker *checker, const MelaDomain *sum, const MelaDomain *addend) {
    return sum->kind == MELA_UNION &&
           (mela_is_unknown(checker, addend) || mela_find_part(checker->loader, sum, addend->name));
}

// Whether the values of one domain are all in a union.
static bool is_within(const Checker *checker, const MelaDomain *domain, const MelaDomain *sum) {
    if (domain->kind != MELA_UNION)
        return has_addend(checker, sum, domain);
    FOR_EACH (part, &domain->parts)
        if (!has_addend(checker, sum, part->domain))
            return false;
    return true;
}

// An error in a union's definition leaves open what it holds.
static bool has_unknown_addend(const Checker *checker, const MelaDomain *domain) {
    for (uint32_t i = 0; domain->kind == MELA_UNION && i < domain->parts.count; i++)
        if (mela_is_unknown(checker, domain->parts.items[i].domain))
            return true;
    return false;
}

MelaExpression *mela_convert(Checker *checker, MelaExpression *value, MelaDomain *expected) {
    if (!expected)
        return value;
    Loader *loader = checker->loader;
    const MelaDomain *found = value->domain;
    if (!mela_agree(checker, found, expected) && !is_within(checker, found, expected) &&
        !has_unknown_addend(checker, expected))
        loader_error(loader, value->span, "expected %s, but found %s%s", mela_describe(loader, expected),
                     mela_describe(loader, found),
                     is_within(checker, expected, found) ? MELA_TAKE_APART : "");
    return mela_inject(checker->arena, value, expected);
}

MelaExpression *mela_give_up(Checker *checker, const Phrase *phrase, uint32_t first, MelaDomain *domain) {
    for (uint32_t i = first; i < phrase->operands.count; i++)
        mela_check(checker, phrase->operands.items[i], checker->loader->unknown);
    return mela_expression(checker->arena, MELA_ERROR, domain, phrase->span);
}

static MelaExpression *add_operand(Checker *checker, MelaExpression *expression, MelaExpression *operand) {
    VECTOR_PUSH(checker->arena, &expression->operands, operand);
    return operand;
}

static MelaExpression *check_literal(Checker *checker, const Phrase *phrase) {
    bool is_number = phrase->kind == PHRASE_NUMBER;
    MelaExpression *literal =
        mela_expression(checker->arena, is_number ? MELA_NUMBER : MELA_IDENTIFIER,
                        mela_primitive(checker, is_number ? MELA_INT : MELA_IDE), phrase->span);
    if (is_number)
        literal->number =
            integer_read(checker->arena, context_text_of(checker->loader->context, phrase->span));
    else
        literal->text = phrase->name.symbol;
    return literal;
}

static MelaExpression *check_projection(Checker *checker, const Phrase *phrase) {
    Loader *loader = checker->loader;
    MelaExpression *tuple = mela_check(checker, phrase->operands.items[0], NULL);
    const MelaDomain *product = mela_check_kind(checker, tuple, 't');
    const MelaPart *factor =
        product->kind == MELA_PRODUCT ? mela_find_part(loader, product, phrase->name.symbol) : NULL;
    if (!factor && product->kind == MELA_PRODUCT)
        mela_report_no_part(loader, product, phrase->name, "projector");

    MelaExpression *projection =
        mela_around(checker->arena, MELA_PROJECTION, factor ? factor->domain : loader->unknown, tuple);
    projection->span = phrase->span;
    projection->index = factor ? (uint32_t)(factor - product->parts.items) : 0;
    return projection;
}

// Brackets.

static MelaExpression *check_constant(Checker *checker, const Phrase *phrase, MelaDomain *domain) {
    MelaExpression *constant = mela_expression(checker->arena, MELA_CONSTANT, domain, phrase->span);
    const Phrase *word = phrase->operands.count == 1 ? phrase->operands.items[0] : NULL;
    if (!word || word->kind != PHRASE_NAME) {
        loader_error(checker->loader, phrase->span, "expected one constant of %s",
                     mela_describe(checker->loader, domain));
        return constant;
    }
    const MelaPart *part = mela_find_part(checker->loader, domain, word->name.symbol);
    if (part)
        constant->index = (uint32_t)(part - domain->parts.items);
    else
        mela_report_no_part(checker->loader, domain, word->name, "constant");
    return constant;
}

// Around one value of any other domain, brackets only say what is expected of it.
static MelaExpression *check_bracket(Checker *checker, const Phrase *phrase, MelaDomain *domain) {
    uint32_t count = phrase->operands.count;
    if (mela_is_unknown(checker, domain))
        return mela_give_up(checker, phrase, count == 1 && phrase->operands.items[0]->kind == PHRASE_NAME,
                            domain);
    if (domain->kind == MELA_ENUMERATION)
        return check_constant(checker, phrase, domain);
    bool is_list = domain->kind == MELA_LIST || (domain->kind == MELA_STORE && !count);
    uint32_t wanted = is_list ? count : domain->kind == MELA_PRODUCT ? domain->parts.count : 1;
    if (count != wanted) {
        loader_error(checker->loader, phrase->span, "%s takes %u component%s, but is given %u",
                     mela_describe(checker->loader, domain), wanted, wanted == 1 ? "" : "s", count);
        return mela_give_up(checker, phrase, 0, domain);
    }
    if (!is_list && domain->kind != MELA_PRODUCT)
        return mela_check(checker, phrase->operands.items[0], domain);
    MelaExpression *whole =
        mela_expression(checker->arena, is_list ? MELA_SEQUENCE : MELA_TUPLE, domain, phrase->span);
    for (uint32_t i = 0; i < count; i++)
        add_operand(
            checker, whole,
            mela_check(checker, phrase->operands.items[i], domain->parts.items[is_list ? 0 : i].domain));
    return whole;
}

static MelaExpression *check_error(Checker *checker, const Phrase *phrase, MelaDomain *domain) {
    MelaExpression *error = mela_expression(checker->arena, MELA_ERROR, domain, phrase->span);
    FOR_EACH (operand, &phrase->operands)
        mela_check_kind(checker, add_operand(checker, error, mela_check(checker, *operand, NULL)), 'p');
    return error;
}

static void check_parameters(Checker *checker, const Phrase *phrase, const MelaExpression *lambda) {
    Loader *loader = checker->loader;
    const MelaDomain *space = lambda->domain;
    uint32_t wanted = space->parts.count;
    if (lambda->variables.count != wanted) {
        loader_error(loader, phrase->name.span, "%s takes %u parameter%s, but this lambda has %u",
                     mela_describe(loader, space), wanted, wanted == 1 ? "" : "s", lambda->variables.count);
        return;
    }
    for (uint32_t i = 0; i < wanted; i++) {
        const MelaDomain *found = lambda->variables.items[i]->domain;
        if (!mela_agree(checker, found, space->parts.items[i].domain))
            loader_error(loader, phrase->declarations.items[i].domain.span,
                         "this parameter of %s is `%s`, not `%s`", mela_describe(loader, space),
                         space->parts.items[i].domain->name->string, found->name->string);
    }
}

static MelaExpression *check_lambda(Checker *checker, const Phrase *phrase, MelaDomain *space) {
    Loader *loader = checker->loader;
    bool is_space = space->kind == MELA_FUNCTION_SPACE;
    if (!is_space && !mela_is_unknown(checker, space))
        loader_error(loader, phrase->name.span, "a lambda needs a function space, but found %s",
                     mela_describe(loader, space));
    MelaExpression *lambda = mela_expression(checker->arena, MELA_LAMBDA, space, phrase->span);
    lambda->variables = mela_declare(checker, &phrase->declarations);
    if (is_space)
        check_parameters(checker, phrase, lambda);
    add_operand(checker, lambda,
                mela_check_under(checker, &lambda->variables, phrase->operands.items[0],
                                 is_space ? space->result : loader->unknown));
    return lambda;
}

// Structure expressions. Where no domain is expected, the first branch decides.

static MelaExpression *check_if(Checker *checker, const Phrase *phrase, MelaDomain *expected) {
    Phrase *const *operands = phrase->operands.items;
    MelaExpression *choice = mela_expression(checker->arena, MELA_IF, expected, phrase->span);
    add_operand(checker, choice, mela_check(checker, operands[0], mela_primitive(checker, MELA_BOOL)));
    choice->domain = add_operand(checker, choice, mela_check(checker, operands[1], expected))->domain;
    add_operand(checker, choice, mela_check(checker, operands[2], choice->domain));
    return choice;
}

// E becomes `lambda (a; ...) . E (a, ...)`, unless it is a lambda already.
static MelaExpression *check_recursive_value(Checker *checker, const Phrase *phrase, MelaDomain *space) {
    MelaExpression *value = mela_check(checker, phrase, space);
    if (value->form == MELA_LAMBDA || space->kind != MELA_FUNCTION_SPACE)
        return value;
    return mela_lambda_around(checker, space, mela_around(checker->arena, MELA_APPLY, space->result, value));
}

static MelaExpression *check_let(Checker *checker, const Phrase *phrase, MelaDomain *expected) {
    bool is_recursive = phrase->kind == PHRASE_LETREC;
    MelaExpression *let =
        mela_expression(checker->arena, is_recursive ? MELA_LETREC : MELA_LET, expected, phrase->span);
    let->variables = mela_declare(checker, &phrase->declarations);
    uint32_t count = let->variables.count;
    for (uint32_t i = 0; is_recursive && i < count; i++) {
        const MelaDomain *domain = let->variables.items[i]->domain;
        if (domain->kind != MELA_FUNCTION_SPACE && !mela_is_unknown(checker, domain))
            loader_error(checker->loader, phrase->declarations.items[i].domain.span,
                         "letrec binds only functions, but found %s", mela_describe(checker->loader, domain));
        mela_enter(checker, let->variables.items[i]);
    }
    for (uint32_t i = 0; i < count; i++)
        add_operand(checker, let,
                    (is_recursive ? check_recursive_value : mela_check)(checker, phrase->operands.items[i],
                                                                        let->variables.items[i]->domain));
    mela_leave(checker, is_recursive ? count : 0);
    let->domain =
        add_operand(checker, let,
                    mela_check_under(checker, &let->variables, phrase->operands.items[count], expected))
            ->domain;
    return let;
}

// Reports the cases that are wrong, and those that are missing.
static void check_coverage(Checker *checker, const Phrase *phrase, const MelaDomain *sum) {
    Loader *loader = checker->loader;
    const Phrase **cases = ARENA_ARRAY(checker->arena, const Phrase *, sum->parts.count);
    for (uint32_t i = 1; i < phrase->operands.count; i++) {
        const Phrase *arm = phrase->operands.items[i];
        const MelaDomain *addend = mela_find_domain(loader, arm->name.symbol);
        const MelaPart *part = addend ? mela_find_part(loader, sum, addend->name) : NULL;
        if (part && cases[part - sum->parts.items])
            mela_report_twice(loader, arm->name, cases[part - sum->parts.items]->name.span, "case");
        else if (part)
            cases[part - sum->parts.items] = arm;
        else if (!has_unknown_addend(checker, sum))
            mela_report_no_part(loader, sum, arm->name, "addend");
    }
    Buffer missing = {.arena = checker->arena};
    for (uint32_t i = 0; i < sum->parts.count; i++)
        if (!cases[i] && !mela_is_unknown(checker, sum->parts.items[i].domain))
            buffer_printf(&missing, "%s`%s`", missing.length ? ", " : "",
                          sum->parts.items[i].domain->name->string);
    if (missing.length)
        loader_error(loader, span_join(phrase->span, phrase->declarations.items->variable.span),
                     "this letcase of `%s` has no case for %s", sum->name->string, buffer_string(&missing));
}

static MelaExpression *check_letcase(Checker *checker, const Phrase *phrase, MelaDomain *expected) {
    Loader *loader = checker->loader;
    Arena *arena = checker->arena;
    Declaration declared = phrase->declarations.items[0];
    MelaDomain *sum = mela_resolve_domain(loader, declared.domain);
    bool is_union = sum->kind == MELA_UNION;
    if (!is_union && !mela_is_unknown(checker, sum))
        loader_error(loader, declared.domain.span, "letcase needs a union, but found %s",
                     mela_describe(loader, sum));
    if (is_union)
        check_coverage(checker, phrase, sum);
    MelaExpression *letcase = mela_expression(arena, MELA_LETCASE, expected, phrase->span);
    add_operand(checker, letcase,
                mela_check(checker, phrase->operands.items[0], is_union ? sum : loader->unknown));
    for (uint32_t i = 0; is_union && i < sum->parts.count; i++) {
        VECTOR_PUSH(arena, &letcase->variables, NULL);
        add_operand(checker, letcase, NULL);
    }
    for (uint32_t i = 1; i < phrase->operands.count; i++) {
        const Phrase *arm = phrase->operands.items[i];
        MelaDomain *addend = mela_find_domain(loader, arm->name.symbol);
        MelaVariable *variable = mela_add_variable(arena, checker->function, declared.variable.symbol,
                                                   addend ? addend : loader->unknown, declared.variable.span);
        MelaExpression *body = mela_check_under(checker, &(MelaVariables){&variable, 1, 1},
                                                arm->operands.items[0], letcase->domain);
        letcase->domain = body->domain;
        const MelaPart *part = addend && is_union ? mela_find_part(loader, sum, addend->name) : NULL;
        if (part) {
            letcase->variables.items[part - sum->parts.items] = variable;
            letcase->operands.items[part - sum->parts.items + 1] = body;
        }
    }
    return letcase;
}

static MelaExpression *check_phrase(Checker *checker, const Phrase *phrase, MelaDomain *expected) {
    Loader *loader = checker->loader;
    switch (phrase->kind) {
    case PHRASE_NAME: return mela_check_name(checker, phrase, expected);
    case PHRASE_OPERATOR: return mela_check_operation(checker, phrase, phrase->operation, 0);
    case PHRASE_PROJECTION: return check_projection(checker, phrase);
    case PHRASE_CALL: return mela_check_call(checker, phrase);
    case PHRASE_BRACKET: return check_bracket(checker, phrase, mela_resolve_domain(loader, phrase->name));
    case PHRASE_ERROR: return check_error(checker, phrase, mela_resolve_domain(loader, phrase->name));
    case PHRASE_LAMBDA: return check_lambda(checker, phrase, mela_resolve_domain(loader, phrase->name));
    case PHRASE_IF: return check_if(checker, phrase, expected);
    case PHRASE_LET:
    case PHRASE_LETREC: return check_let(checker, phrase, expected);
    case PHRASE_LETCASE: return check_letcase(checker, phrase, expected);
    default: return check_literal(checker, phrase);
    }
}

MelaExpression *mela_check(Checker *checker, const Phrase *phrase, MelaDomain *expected) {
    context_guard_depth(checker->loader->context, phrase->span);
    return mela_convert(checker, check_phrase(checker, phrase, expected), expected);
}
