// Declarations that associate-index has not placed take the free slots of their scope, in source order.
#include "dynamix/slots.h"

typedef struct Layout {
    Map indices;  // by declaration
    Map owners;   // declarations, by index
    int64_t size; // of the frame
    Span fixed_at;
    bool fixed;
} Layout;

static Layout *layout_of(Compiler *compiler, const Scope *scope) {
    MapEntry *entry = map_entry(compiler->arena, &compiler->layouts, map_key(scope));
    if (!entry->pointer)
        entry->pointer = ARENA_NEW(compiler->arena, Layout);
    return entry->pointer;
}

static bool has_slot(const Compiler *compiler, const Declaration *declaration) {
    const Map *namespaces = &compiler->dynamix->namespaces;
    return !namespaces->count || map_find(namespaces, map_key(declaration->namespace));
}

static void need_slot(Compiler *compiler, Span span, const Declaration *declaration) {
    if (!has_slot(compiler, declaration))
        compiler_fail(compiler, span, "names in `%s` have no slots; add it to the signature's `namespaces`",
                      declaration->namespace->string);
}

static void place(Compiler *compiler, Layout *layout, const Declaration *declaration, int64_t index) {
    map_entry(compiler->arena, &layout->indices, map_key(declaration))->number = (uint64_t)index;
    map_put(compiler->arena, &layout->owners, (uint64_t)index, (void *)declaration);
    if (layout->size <= index)
        layout->size = index + 1;
}

static const Layout *fixed_layout(Compiler *compiler, Span span, const Scope *scope) {
    Layout *layout = layout_of(compiler, scope);
    if (layout->fixed)
        return layout;
    layout->fixed = true;
    layout->fixed_at = span;
    uint32_t count;
    const Declaration *const *declarations = analysis_declarations(scope, &count);
    int64_t next = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!has_slot(compiler, declarations[i]) || map_find(&layout->indices, map_key(declarations[i])))
            continue;
        while (map_find(&layout->owners, (uint64_t)next))
            next++;
        place(compiler, layout, declarations[i], next);
    }
    return layout;
}

int64_t slots_index_of(Compiler *compiler, Span span, const Declaration *declaration) {
    need_slot(compiler, span, declaration);
    const Layout *layout = fixed_layout(compiler, span, declaration->scope);
    return (int64_t)map_find(&layout->indices, map_key(declaration))->number;
}

int64_t slots_frame_size(Compiler *compiler, Span span, const Scope *scope) {
    return fixed_layout(compiler, span, scope)->size;
}

void slots_associate(Compiler *compiler, Span span, const Declaration *declaration, int64_t index) {
    need_slot(compiler, span, declaration);
    if (index < 0 || index > UINT32_MAX)
        compiler_fail(compiler, span, "%lld is not the index of a slot", (long long)index);
    Layout *layout = layout_of(compiler, declaration->scope);
    const Declaration *owner = map_get(&layout->owners, (uint64_t)index);
    if (owner == declaration)
        return;
    const MapEntry *earlier = map_find(&layout->indices, map_key(declaration));
    if (layout->fixed) {
        report_error(compiler->context, STATUS_DEFINITION, span,
                     "it is too late to give %s slot %lld: it already has slot %llu",
                     compiler_show(compiler, declaration->name), (long long)index,
                     (unsigned long long)earlier->number);
        report_note(compiler->context, layout->fixed_at, "the slots of its scope were fixed here");
        compiler_give_up(compiler, compiler->application->subject);
    }
    if (earlier)
        compiler_fail(compiler, span, "%s cannot have slot %lld: it already has slot %llu",
                      compiler_show(compiler, declaration->name), (long long)index,
                      (unsigned long long)earlier->number);
    if (owner)
        compiler_fail(compiler, span, "%s cannot have slot %lld: %s already has it",
                      compiler_show(compiler, declaration->name), (long long)index,
                      compiler_show(compiler, owner->name));
    place(compiler, layout, declaration, index);
}
