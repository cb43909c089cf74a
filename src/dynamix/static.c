// The primitives that compute at compile time: with the scope graph, and with lists, strings and numbers.
#include "dynamix/builtin.h"
#include "dynamix/frame_checks.h"
#include "dynamix/paths.h"
#include "dynamix/slots.h"
#include "term/aterm.h"
#include "term/integer.h"

static Term *integer(const Use *use, int64_t value) {
    return term_integer(use->compiler->arena, value);
}

static Term *string(const Use *use, Buffer *contents) {
    return term_string(use->compiler->arena, context_intern(use->compiler->context, buffer_text(contents)));
}

// The scope graph

// Of the name at `index`, in the namespace that follows it.
static Resolution resolve(const Use *use, uint32_t index) {
    Compiler *compiler = use->compiler;
    const Term *name = use->arguments[index];
    const Term *namespace = use->arguments[index + 1];
    if (namespace->kind != TERM_STRING)
        compiler_mismatch(compiler, builtin_argument_span(use, index + 1), "a namespace, such as \"Var\"",
                          namespace);
    if (code_operand(name))
        compiler_mismatch(compiler, builtin_argument_span(use, index), "a name in the program", name);
    if (!compiler->analysis)
        compiler_fail(compiler, use->call->span, "`%s` needs a scope graph, but the language has no statics",
                      use->builtin->name);
    Resolution resolution;
    if (!paths_resolve(compiler, name, namespace->symbol, &resolution))
        compiler_fail(compiler, use->call->span, "the statics neither declare nor resolve `%s` in `%s` here",
                      compiler_show(compiler, name), namespace->symbol->string);
    return resolution;
}

static Term *path_to(const Use *use, Resolution resolution, int64_t slot) {
    Compiler *compiler = use->compiler;
    Term *path = paths_term(compiler, resolution, slot);
    return compiler->frame_checks
               ? frame_checks_path(compiler, path, use->arguments[0], use->arguments[1]->symbol)
               : path;
}

static Term *apply_resolve(const Use *use) {
    Resolution resolution = resolve(use, 0);
    return path_to(use, resolution, slots_index_of(use->compiler, use->call->span, resolution.declaration));
}

static Term *apply_resolve_scope(const Use *use) {
    return path_to(use, resolve(use, 0), NO_SLOT);
}

static Term *apply_scope_size(const Use *use) {
    return integer(use, slots_frame_size(use->compiler, use->call->span, resolve(use, 0).declaration->scope));
}

// The thesis has the index both first and last.
static Term *apply_associate_index(const Use *use) {
    bool index_first = use->arguments[2]->kind == TERM_STRING;
    uint32_t position = index_first ? 0 : 2;
    const Term *index = use->arguments[position];
    if (index->kind != TERM_INTEGER)
        compiler_mismatch(use->compiler, builtin_argument_span(use, position), "a compile-time integer",
                          index);
    slots_associate(use->compiler, use->call->span, resolve(use, index_first).declaration, index->integer);
    return NULL;
}

// Strings and lists

// The length of the UTF-8 sequence at the start of `bytes`, which end in a zero byte; 1 if there is none.
static uint32_t decode_utf8(const unsigned char *bytes, uint32_t *point) {
    uint32_t length = bytes[0] < 0xC2 || bytes[0] > 0xF4 ? 1 : bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t decoded = bytes[0] & (0x7FU >> length);
    *point = bytes[0];
    for (uint32_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 1;
        decoded = decoded << 6 | (bytes[i] & 0x3FU);
    }
    if (length > 1)
        *point = decoded;
    return length;
}

Term *static_utf16_units(Compiler *compiler, const Symbol *string) {
    Arena *arena = compiler->arena;
    TermVector units = {0};
    for (uint32_t i = 0, point; i < string->length;) {
        i += decode_utf8((const unsigned char *)string->string + i, &point);
        if (point > 0xFFFF) {
            VECTOR_PUSH(arena, &units, term_integer(arena, 0xD800 + ((point - 0x10000) >> 10)));
            point = 0xDC00 + (point & 0x3FF);
        }
        VECTOR_PUSH(arena, &units, term_integer(arena, point));
    }
    return term_list(arena, units.items, units.count, NULL);
}

static Term *apply_explode_string(const Use *use) {
    return static_utf16_units(use->compiler, use->arguments[0]->symbol);
}

static Term *apply_explode_bytes(const Use *use) {
    const Symbol *text = use->arguments[0]->symbol;
    Term *list = term_nil(use->compiler->arena);
    for (uint32_t i = text->length; i--;)
        list = term_cons(use->compiler->arena, integer(use, (unsigned char)text->string[i]), list);
    return list;
}

static Term *apply_implode_bytes(const Use *use) {
    Buffer bytes = {.arena = use->compiler->arena};
    FOR_EACH_ELEMENT (cell, use->arguments[0]) {
        const Term *byte = term_resolve(cell->children[0]);
        if (byte->kind != TERM_INTEGER || byte->integer < 0 || byte->integer > UINT8_MAX)
            compiler_mismatch(use->compiler, builtin_argument_span(use, 0),
                              "each element to be from 0 to 255", byte);
        buffer_add_byte(&bytes, (char)byte->integer);
    }
    return string(use, &bytes);
}

static Term *apply_concat_strings(const Use *use) {
    Buffer whole = {.arena = use->compiler->arena};
    for (uint32_t i = 0; i < use->count; i++) {
        const Term *part = use->arguments[i];
        if (part->kind == TERM_STRING)
            buffer_add(&whole, symbol_text(part->symbol));
        else if (term_is_integer(part))
            integer_print(&whole, part);
        else
            compiler_mismatch(use->compiler, builtin_argument_span(use, i),
                              "a compile-time string or integer", part);
    }
    return string(use, &whole);
}

// A string is as long as its explode-string.
static Term *apply_length(const Use *use) {
    const Term *value = use->arguments[0];
    if (value->kind == TERM_TUPLE)
        return integer(use, value->count);
    if (value->kind == TERM_STRING)
        value = apply_explode_string(use);
    if (value->kind != TERM_CONS && value->kind != TERM_NIL)
        compiler_mismatch(use->compiler, builtin_argument_span(use, 0),
                          "a compile-time list, tuple or string", value);
    int64_t length = 0;
    FOR_EACH_ELEMENT (cell, value)
        length++;
    return integer(use, length);
}

// The rest

static Term *apply_less_than(const Use *use) {
    return integer(use, use->arguments[0]->integer < use->arguments[1]->integer);
}

static Term *apply_nop(const Use *use) {
    (void)use;
    return NULL;
}

static Term *apply_refuse(const Use *use) {
    compiler_refuse(use->compiler, NULL, "%s", use->arguments[0]->symbol->string);
}

static Term *apply_debug(const Use *use) {
    Context *context = use->compiler->context;
    Buffer text = {.arena = use->compiler->arena};
    aterm_print(context, &text, use->arguments[0]);
    report_warning(context, use->call->span, "debug: %s", buffer_string(&text));
    return use->arguments[0];
}

const Builtin BUILTINS_STATIC[] = {
    {"resolve", "@\"", .apply = apply_resolve, .gives = GIVES_LIST},
    {"resolve-scope", "@\"", .apply = apply_resolve_scope, .gives = GIVES_LIST},
    {"scope-size", "@\"", .apply = apply_scope_size, .gives = GIVES_INTEGER},
    {"associate-index", "=@=", .apply = apply_associate_index, .gives = GIVES_NOTHING},
    {"explode-string", "\"", .apply = apply_explode_string, .gives = GIVES_LIST},
    {"explode-bytes", "\"", .apply = apply_explode_bytes, .gives = GIVES_LIST},
    {"implode-bytes", "[", .apply = apply_implode_bytes, .gives = GIVES_STRING},
    {"concat-strings", "=*", .apply = apply_concat_strings, .gives = GIVES_STRING},
    {"length", "~", .apply = apply_length, .gives = GIVES_INTEGER},
    {"less-than", "##", .apply = apply_less_than, .gives = GIVES_INTEGER},
    {"nop", "", .apply = apply_nop, .gives = GIVES_NOTHING},
    {"refuse", "\"", .apply = apply_refuse, .gives = GIVES_UP},
    {"debug", "?", .apply = apply_debug, .gives = GIVES_ARGUMENT},
    {0},
};
