#include "spt/sample.h"

typedef struct Assembly {
    Context *context;
    Buffer text;
    VECTOR(SourcePiece) pieces;
} Assembly;

static void add_piece(Assembly *assembly, Span span) {
    if (!span.source)
        return;
    VECTOR_PUSH(assembly->context->arena, &assembly->pieces,
                (SourcePiece){(uint32_t)assembly->text.length, span.start});
    buffer_add(&assembly->text, context_text_of(assembly->context, span));
}

// How much of the fragment's text comes before a place in the suite.
static uint32_t length_before(const Fragment *fragment, uint32_t offset) {
    uint32_t length = 0;
    FOR_EACH (piece, &fragment->pieces)
        length += piece->end <= offset ? piece->end - piece->start : 0;
    return length;
}

static Sample assemble(Context *context, const Suite *surroundings, const Fragment *fragment) {
    Assembly assembly = {.context = context, .text.arena = context->arena};
    add_piece(&assembly, surroundings->before);
    FOR_EACH (setup, &surroundings->setups)
        if (setup->start < fragment->span.start)
            add_piece(&assembly, *setup);
    uint32_t start = (uint32_t)assembly.text.length;
    FOR_EACH (piece, &fragment->pieces)
        add_piece(&assembly, *piece);
    uint32_t end = (uint32_t)assembly.text.length;
    FOR_EACH (setup, &surroundings->setups)
        if (setup->start > fragment->span.start)
            add_piece(&assembly, *setup);
    add_piece(&assembly, surroundings->after);

    Source *source = context_add_source(context, surroundings->source->path, buffer_text(&assembly.text));
    source->whole = surroundings->source;
    source->pieces = assembly.pieces.items;
    source->piece_count = assembly.pieces.count;
    Sample sample = {.source = source,
                     .fragment = {source->id, start, end},
                     .has_surroundings = end - start < source->length};
    FOR_EACH (selection, &fragment->selections)
        VECTOR_PUSH(context->arena, &sample.selections,
                    (Span){source->id, start + length_before(fragment, selection->start),
                           start + length_before(fragment, selection->end)});
    return sample;
}

Sample sample_of_test(Context *context, const Suite *suite, const Test *test) {
    return assemble(context, suite, &test->fragment);
}

Sample sample_of_fragment(Context *context, const Suite *suite, const Fragment *fragment) {
    return assemble(context, &(Suite){.source = suite->source}, fragment);
}

// Lists are looked through, since a part of the text may hold any run of their elements.
static void collect_outermost(Context *context, Term *term, Span span, TermVector *found) {
    context_guard_depth(context, term->span);
    if (term->kind == TERM_CONS) {
        FOR_EACH_ELEMENT (cell, term)
            collect_outermost(context, cell->children[0], span, found);
    } else if (span_contains(span, term->span)) {
        if (term->span.start < term->span.end)
            VECTOR_PUSH(context->arena, found, term);
    } else {
        for (uint32_t i = 0; i < term->count; i++)
            collect_outermost(context, term->children[i], span, found);
    }
}

static Term *child_as_wide(const Term *term) {
    for (uint32_t i = 0; i < term->count; i++)
        if (span_contains(term->children[i]->span, term->span))
            return term->children[i];
    return NULL;
}

TermVector sample_terms_at(Context *context, Term *tree, Span span) {
    TermVector outermost = {0};
    collect_outermost(context, tree, span, &outermost);
    TermVector terms = {0};
    if (outermost.count == 1)
        for (Term *term = outermost.items[0]; term; term = child_as_wide(term))
            VECTOR_PUSH(context->arena, &terms, term);
    VECTOR_PUSH(context->arena, &terms, term_list(context->arena, outermost.items, outermost.count, NULL));
    return terms;
}
