// The headings of functions, and the scopes of variables.
#include "mela/checker.h"

MelaVariables mela_declare(Checker *checker, const Declarations *declarations) {
    MelaVariables variables = {0};
    uint32_t first_number = checker->function->variable_count;
    FOR_EACH (declaration, declarations) {
        Name name = declaration->variable;
        MelaDomain *domain = mela_resolve_domain(checker->loader, declaration->domain);
        const MelaVariable *earlier = map_get(&checker->visible, name.symbol->id);
        if (earlier && earlier->number >= first_number)
            mela_report_twice(checker->loader, name, earlier->span, "variable");
        VECTOR_PUSH(checker->arena, &variables,
                    mela_add_variable(checker->arena, checker->function, name.symbol, domain, name.span));
        mela_enter(checker, VECTOR_LAST(&variables));
    }
    mela_leave(checker, variables.count);
    return variables;
}

void mela_enter(Checker *checker, MelaVariable *variable) {
    MapEntry *entry = map_entry(checker->arena, &checker->visible, variable->name->id);
    VECTOR_PUSH(checker->arena, &checker->scope, (Shadow){variable, entry->pointer});
    entry->pointer = variable;
}

void mela_leave(Checker *checker, uint32_t count) {
    while (count--) {
        Shadow shadow = VECTOR_POP(&checker->scope);
        map_put(checker->arena, &checker->visible, shadow.variable->name->id, shadow.hidden);
    }
}

MelaExpression *mela_check_under(Checker *checker, const MelaVariables *variables, const Phrase *phrase,
                                 MelaDomain *expected) {
    FOR_EACH (variable, variables)
        mela_enter(checker, *variable);
    MelaExpression *expression = mela_check(checker, phrase, expected);
    mela_leave(checker, variables->count);
    return expression;
}

static void check_heading(Checker *checker, const FunctionText *text) {
    Loader *loader = checker->loader;
    Name name = text->name;
    MelaFunction *function = mela_add_function(loader->arena, loader->program, name.symbol, name.span);
    const MelaFunction *earlier = map_get(&checker->functions, name.symbol->id);
    if (earlier)
        mela_report_twice(loader, name, earlier->span, "function");
    else
        map_put(loader->arena, &checker->functions, name.symbol->id, function);
    checker->function = function;
    function->parameters = mela_declare(checker, &text->parameters);
    function->result = mela_resolve_domain(loader, text->result);
}

void mela_check_functions(Loader *loader) {
    Checker checker = {.loader = loader, .arena = loader->arena};
    FOR_EACH (text, &loader->function_texts)
        check_heading(&checker, text);
    for (uint32_t i = 0; i < loader->function_texts.count; i++) {
        MelaFunction *function = checker.function = loader->program->functions.items[i];
        Scanner *scanner = &loader->function_texts.items[i].body;
        const Phrase *body = mela_read_expression(loader, scanner);
        if (!scanner->failed)
            function->body = mela_check_under(&checker, &function->parameters, body, function->result);
    }
}
