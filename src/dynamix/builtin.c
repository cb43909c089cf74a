// Finds primitives by name, and checks their arguments. Any operation or primitive of Roger that machine.c
// does not mention is derived from its table entry.
#include "dynamix/builtin.h"

#include <ctype.h>

#include "dynamix/characters.h"
#include "dynamix/paths.h"

static const Builtin *const TABLES[] = {BUILTINS_MACHINE, BUILTINS_STATIC, BUILTINS_CHARACTERS};

// A continuation label comes after the first operand, and any other immediate last.
static const char *parameters_of(Arena *arena, const RogerOperationInfo *info) {
    switch (info->immediate) {
    case IMMEDIATE_CONTINUATION:
        return string_format(arena, "%c%c%s", info->operands[0], WANTS_CONTINUATION, info->operands + 1);
    case IMMEDIATE_LINK: return string_format(arena, "%s%c", info->operands, WANTS_LINK);
    case IMMEDIATE_STRING:
    case IMMEDIATE_NAME: return string_format(arena, "%c", WANTS_STRING);
    default: return info->operands;
    }
}

static const Builtin *derive(Arena *arena, const char *name, const char *parameters, RogerOperation operation,
                             int64_t immediate) {
    Builtin *builtin = ARENA_NEW(arena, Builtin);
    *builtin = (Builtin){name, parameters, machine_apply_operation, operation, immediate, GIVES_CODE};
    return builtin;
}

const Builtin *builtin_find(Arena *arena, const char *name) {
    for (size_t i = 0; i < COUNT_OF(TABLES); i++)
        for (const Builtin *builtin = TABLES[i]; builtin->name; builtin++)
            if (!strcmp(builtin->name, name))
                return builtin;
    for (RogerOperation operation = 0; operation < ROGER_OPERATION_COUNT; operation++) {
        const RogerOperationInfo *info = &ROGER_OPERATIONS[operation];
        if (info->dynamix_name && !strcmp(info->dynamix_name, name))
            return derive(arena, name, parameters_of(arena, info), operation, 0);
    }
    for (Primitive primitive = 0; primitive < PRIMITIVE_COUNT; primitive++)
        if (!strcmp(PRIMITIVES[primitive].name, name))
            return derive(arena, name, PRIMITIVES[primitive].parameters, ROGER_PRIMITIVE, primitive);
    return NULL;
}

void builtin_suggest(Suggestion *suggestion) {
    for (size_t i = 0; i < COUNT_OF(TABLES); i++)
        for (const Builtin *builtin = TABLES[i]; builtin->name; builtin++)
            suggestion_offer(suggestion, builtin->name);
    for (RogerOperation operation = 0; operation < ROGER_OPERATION_COUNT; operation++)
        if (ROGER_OPERATIONS[operation].dynamix_name)
            suggestion_offer(suggestion, ROGER_OPERATIONS[operation].dynamix_name);
    for (Primitive primitive = 0; primitive < PRIMITIVE_COUNT; primitive++)
        if (!strchr(PRIMITIVES[primitive].name, ' '))
            suggestion_offer(suggestion, PRIMITIVES[primitive].name);
}

uint32_t builtin_arity(const Builtin *builtin, bool *or_more) {
    uint32_t length = (uint32_t)strlen(builtin->parameters);
    *or_more = length && builtin->parameters[length - 1] == '*';
    return *or_more ? length - 2 : length;
}

const Symbol *builtin_label_name(const Term *value, const Symbol *constructor) {
    if (!value || value->kind != TERM_APPLICATION || value->symbol != constructor || value->count != 1)
        return NULL;
    const Term *name = term_resolve(value->children[0]);
    return name->kind == TERM_STRING ? name->symbol : NULL;
}

static bool is_list(const Term *value) {
    return value && (value->kind == TERM_NIL || value->kind == TERM_CONS);
}

Term *builtin_need_operand(Compiler *compiler, Span span, Term *value) {
    Code *code = &compiler->code;
    if (code_operand(value))
        return value;
    if (!value && code_is_dead(code))
        return code_add(code, COMPILER_LEAF(compiler, ROGER_NULL, 0));
    if (value && (value->kind == TERM_INTEGER || value->kind == TERM_STRING))
        compiler_fail(compiler, span,
                      "expected a run-time value, but this is the compile-time value `%s`; make one with %s",
                      compiler_show(compiler, value),
                      value->kind == TERM_INTEGER ? "`int(...)`" : "`int(...)` or `string(...)`");
    compiler_mismatch(compiler, span, "a run-time value", value);
}

// What is wanted, if the value is not that.
static const char *unmet_wish(const Compiler *compiler, char kind, const Term *value) {
    switch (kind) {
    case WANTS_BYTE:
    case WANTS_INTEGER: return value && value->kind == TERM_INTEGER ? NULL : "a compile-time integer";
    case WANTS_TAG:
    case WANTS_STRING: return value && value->kind == TERM_STRING ? NULL : "a compile-time string";
    case WANTS_LIST: return is_list(value) ? NULL : "a compile-time list";
    case WANTS_PATH:
        return is_list(value) || code_operand(value) || (value && value->kind == TERM_INTEGER)
                   ? NULL
                   : "a path or an index";
    case WANTS_LINK:
        return builtin_label_name(value, compiler->link_label) ? NULL : "a link label such as `&P`";
    case WANTS_CONTINUATION:
        return builtin_label_name(value, compiler->continuation_label)
                   ? NULL
                   : "a continuation label such as `$ret`";
    default: return value ? NULL : "a value";
    }
}

Term *builtin_accept(const Use *use, uint32_t index, Term *value) {
    Compiler *compiler = use->compiler;
    Span span = builtin_argument_span(use, index);
    const char *kind = use->builtin->parameters;
    for (; index && kind[1] != '*'; index--)
        kind++;
    // Where only a frame or only a string will do, a path or a compile-time string can mean nothing else.
    if (*kind == 'f' && is_list(value)) {
        const RogerNode *current = COMPILER_LEAF(compiler, ROGER_CURRENT, 0);
        return code_add(&compiler->code, paths_get(compiler, span, current, value));
    }
    if (*kind == 's' && value && value->kind == TERM_STRING)
        return machine_string(compiler, value->symbol);
    bool is_run_time = isalpha((unsigned char)*kind) && *kind != WANTS_TAG && *kind != WANTS_BYTE;
    if (is_run_time || (*kind == WANTS_PATH && !value && code_is_dead(&compiler->code)))
        return builtin_need_operand(compiler, span, value);
    const char *wish = unmet_wish(compiler, *kind, value);
    if (wish)
        compiler_mismatch(compiler, span, wish, value);
    return value;
}
