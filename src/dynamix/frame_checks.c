#include "dynamix/frame_checks.h"

#include "dynamix/paths.h"
#include "dynamix/slots.h"
#include "rules/survey.h"
#include "runtime/definition_fault.h"

// No definition can write this label.
#define OWNER_LINK "served scope"

typedef struct Guard {
    const Scope *scope;
    FrameShape shape;
    RogerNode *operand; // the string constant that is to hold the shape
} Guard;

typedef struct FrameChecks {
    Map scopes; // by the cell of a path
    VECTOR(Guard) guards;
} FrameChecks;

void frame_checks_start(Compiler *compiler) {
    compiler->frame_checks = ARENA_NEW(compiler->arena, FrameChecks);
}

Term *frame_checks_path(Compiler *compiler, const Term *path, const Term *name, const Symbol *namespace) {
    Arena *arena = compiler->arena;
    TermVector steps = {0};
    uint32_t link_count = 0;
    FOR_EACH_ELEMENT (cell, path) {
        VECTOR_PUSH(arena, &steps, cell->children[0]);
        link_count += cell->children[0]->kind != TERM_INTEGER;
    }
    Term *copy = term_list(arena, steps.items, steps.count, term_new(arena, TERM_NIL, 0));
    const Scope *const *scopes = analysis_scopes_on_path(compiler->analysis, arena, name, namespace);
    const Term *cell = copy;
    for (uint32_t i = 0; i <= link_count; i++) {
        map_put(arena, &compiler->frame_checks->scopes, map_key(cell), (void *)scopes[i]);
        cell = i < link_count ? cell->children[1] : cell;
    }
    return copy;
}

// The rule that took up the term being compiled.
static Span rule_for_subject(const Compiler *compiler) {
    const Application *application = compiler->application;
    while (application->caller->rule && application->caller->subject == application->subject)
        application = application->caller;
    return application->rule->head;
}

const RogerNode *frame_checks_guard(Compiler *compiler, Span span, const RogerNode *frame, const Term *rest) {
    const Scope *scope =
        compiler->frame_checks ? map_get(&compiler->frame_checks->scopes, map_key(rest)) : NULL;
    if (!scope)
        return frame;
    Guard guard = {scope,
                   {.program = compiler->code.span, .access = span, .rule = rule_for_subject(compiler)},
                   (RogerNode *)COMPILER_LEAF(compiler, ROGER_STRING, 0)};
    VECTOR_PUSH(compiler->arena, &compiler->frame_checks->guards, guard);
    return COMPILER_NODE(compiler, ROGER_PRIMITIVE, PRIMITIVE_check_frame, frame, guard.operand);
}

static void add_name(Buffer *out, const char *name) {
    buffer_add(out, (Text){name, strlen(name) + 1});
}

static const Symbol *pack(Compiler *compiler, const Guard *guard) {
    FrameShape shape = guard->shape;
    shape.scope = analysis_scope_number(guard->scope);
    shape.size = (uint32_t)slots_frame_size(compiler, shape.access, guard->scope);
    shape.owner_link =
        paths_link_index(compiler, shape.access, context_symbol(compiler->context, OWNER_LINK));
    while (analysis_edge_label(guard->scope, shape.link_count))
        shape.link_count++;
    Buffer out = {.arena = compiler->arena};
    buffer_add(&out, (Text){(const char *)&shape, sizeof shape});
    uint32_t count;
    const Declaration *const *declarations = analysis_declarations(guard->scope, &count);
    add_name(&out, count ? declarations[0]->name->symbol->string : "");
    for (uint32_t i = 0; i < shape.link_count; i++) {
        const Symbol *label = analysis_edge_label(guard->scope, i);
        buffer_add_byte(&out, (char)paths_link_index(compiler, shape.access, label));
        add_name(&out, label->string);
    }
    return context_intern(compiler->context, buffer_text(&out));
}

void frame_checks_finish(Compiler *compiler) {
    RogerProgram *program = compiler->code.program;
    FOR_EACH (guard, &compiler->frame_checks->guards)
        guard->operand->immediate = roger_name_index(program, &program->strings, pack(compiler, guard));
}
