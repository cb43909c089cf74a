#include "term/encode.h"

#include <ctype.h>

#include "runtime/encoded_tree.h"
#include "term/integer.h"
#include "term/placeholder.h"

const Symbol *term_encoded_head(Context *context, const Symbol *constructor, uint32_t arity) {
    char *head = string_format(context->arena, "%s/%u", constructor ? constructor->string : "", arity);
    for (char *letter = head; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return context_symbol(context, head);
}

static void add_number(Buffer *out, uint64_t number) {
    char digits[ENCODED_DIGITS];
    for (int i = ENCODED_DIGITS; i--; number /= ENCODED_RADIX)
        digits[i] = (char)(ENCODED_RADIX + number % ENCODED_RADIX);
    buffer_add(out, (Text){digits, sizeof digits});
}

static void add_text(Buffer *out, Text text) {
    add_number(out, text.length);
    for (size_t i = 0; i < text.length; i++)
        buffer_add_byte(out, (char)(text.bytes[i] ? text.bytes[i] : ' '));
}

static const char *head_of(Context *context, const Term *term) {
    switch (term->kind) {
    case TERM_APPLICATION:
        return term_is_placeholder(term) ? HEAD_PLACEHOLDER
                                         : term_encoded_head(context, term->symbol, term->count)->string;
    case TERM_TUPLE: return term_encoded_head(context, NULL, term->count)->string;
    case TERM_NIL: return HEAD_NIL;
    case TERM_CONS: return HEAD_CONS;
    case TERM_INTEGER:
    case TERM_BIG:
    case TERM_STRING: return HEAD_TOKEN;
    default: return HEAD_OTHER;
    }
}

static Text detail_of(Context *context, const Term *term) {
    if (term_is_placeholder(term))
        return text_of(placeholder_message(context, term));
    if (!term_is_integer(term))
        return term->kind == TERM_STRING ? symbol_text(term->symbol) : text_of("");
    Buffer numeral = {.arena = context->arena};
    integer_print(&numeral, term);
    return buffer_text(&numeral);
}

void term_encode(Context *context, Buffer *out, const Source *source, const Term *tree) {
    const Source *whole = source && source->whole ? source->whole : source;
    add_text(out, text_of(whole ? whole->path : ""));
    add_text(out, whole ? (Text){whole->bytes, whole->length} : text_of(""));
    VECTOR(const Term *) pending = {0};
    VECTOR_PUSH(context->arena, &pending, tree);
    while (pending.count) {
        const Term *term = term_resolve(VECTOR_POP(&pending));
        bool is_placed = source && term->span.source == source->id;
        Span span = is_placed ? source_span_in_whole(source, term->span) : (Span){.start = 1, .end = 0};
        add_number(out, span.start);
        add_number(out, span.end);
        add_text(out, text_of(head_of(context, term)));
        add_text(out, detail_of(context, term));
        for (uint32_t i = term->kind == TERM_MAP ? 0 : term->count; i--;)
            VECTOR_PUSH(context->arena, &pending, term->children[i]);
    }
}
