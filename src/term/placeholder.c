#include "term/placeholder.h"

Term *placeholder_new(Context *context, Arena *arena, const char *sort, bool is_token) {
    const Symbol *constructor = context_symbol(context, string_format(arena, "%s" PLACEHOLDER_SUFFIX, sort));
    map_entry(context->arena, &context->placeholder_sorts, map_key(constructor))->number = is_token;
    return term_application(arena, constructor, NULL, 0);
}

const char *placeholder_name(Context *context, const Term *placeholder) {
    const Symbol *constructor = placeholder->symbol;
    return string_format(context->arena, "$%.*s", (int)(constructor->length - strlen(PLACEHOLDER_SUFFIX)),
                         constructor->string);
}

const char *placeholder_message(Context *context, const Term *placeholder) {
    return string_format(context->arena, "the program is incomplete: it has reached the placeholder `%s`",
                         placeholder_name(context, placeholder));
}

// `*token` becomes the first placeholder for a token that no node has taken the place of yet.
static Term *admit(Context *context, Term *term, Term **token) {
    context_guard_depth(context, term->span);
    if (term_is_placeholder(term)) {
        const MapEntry *sort = map_find(&context->placeholder_sorts, map_key(term->symbol));
        VECTOR_PUSH(context->arena, &context->placeholders, term);
        if (!*token && sort && sort->number)
            *token = term;
        return term;
    }
    bool is_node = term->kind == TERM_APPLICATION && !symbol_is(term->symbol, "Some");
    Term *own = NULL;
    Term *copy = term_at(context->arena, term, term);
    for (uint32_t i = 0; i < term->count; i++)
        copy->children[i] = admit(context, term->children[i], is_node ? &own : token);
    return own ? own : copy;
}

Term *placeholders_admit(Context *context, Term *tree) {
    Term *token = NULL;
    context->placeholders.count = 0;
    if (context->placeholder_sorts.count)
        tree = admit(context, tree, &token);
    return token ? token : tree;
}

Term *placeholder_for(const Context *context, Span span) {
    Term *best = context->placeholders.items[0];
    FOR_EACH (placeholder, &context->placeholders) {
        Span own = (*placeholder)->span;
        if (span_contains(span, own))
            return *placeholder;
        if (own.source == span.source && own.start <= span.start)
            best = *placeholder;
    }
    return best;
}

Term *placeholders_fill_gaps(Context *context, Term *tree, Span span) {
    context_guard_depth(context, span);
    if (tree->kind == TERM_VARIABLE)
        return placeholder_for(context, span);
    for (uint32_t i = 0; i < tree->count; i++)
        tree->children[i] = placeholders_fill_gaps(context, tree->children[i], tree->span);
    return tree;
}

// The tree with a placeholder for the innermost node around `span` that is none yet. NULL if there is none.
static Term *spread(Context *context, const Term *tree, Span span) {
    context_guard_depth(context, tree->span);
    if (term_is_placeholder(tree))
        return NULL;
    for (uint32_t i = 0; i < tree->count; i++) {
        Term *child = spread(context, tree->children[i], span);
        if (!child)
            continue;
        Term *copy = term_at(context->arena, tree, tree);
        copy->children[i] = child;
        return copy;
    }
    bool is_around = tree->kind == TERM_APPLICATION && span_contains(tree->span, span);
    return is_around ? placeholder_for(context, span) : NULL;
}

Term *placeholder_absorb_error(Context *context, const Term *tree, ReportMark mark) {
    for (uint32_t i = mark.diagnostic_count; context->placeholders.count && i < context->diagnostics.count;
         i++) {
        const Diagnostic *diagnostic = &context->diagnostics.items[i];
        bool is_placed = diagnostic->severity != SEVERITY_WARNING && diagnostic->span.source;
        Term *smaller = is_placed ? spread(context, tree, diagnostic->span) : NULL;
        if (smaller) {
            report_forget_since(context, mark);
            return smaller;
        }
    }
    return NULL;
}
