#include "term/signature.h"

bool constructor_is_among(const ConstructorUses *uses, ConstructorUse wanted) {
    FOR_EACH (use, uses)
        if (use->name == wanted.name && use->arity == wanted.arity)
            return true;
    return false;
}

void constructor_check_match(Context *context, const ConstructorUses *made, ConstructorUse match) {
    if (constructor_is_among(made, match))
        return;
    const ConstructorUse *namesake = NULL;
    FOR_EACH (use, made)
        if (use->name == match.name)
            namesake = use;
    if (namesake) {
        report_error(context, STATUS_DEFINITION, match.span, "`%s` has %u %s, but is matched with %u",
                     match.name->string, namesake->arity, namesake->arity == 1 ? "child" : "children",
                     match.arity);
        if (namesake->span.source)
            report_note(context, namesake->span, "it is made here");
        return;
    }
    Suggestion suggestion = {.wanted = match.name->string};
    FOR_EACH (use, made)
        suggestion_offer(&suggestion, use->name->string);
    report_error(context, STATUS_DEFINITION, match.span,
                 "the grammar has no constructor `%s`, and no rule builds one%s", suggestion.wanted,
                 suggestion_hint(context->arena, &suggestion));
}
