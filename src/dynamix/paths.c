// In a program with n nested scopes, n references can each have a path of n links. So that this does not take
// quadratic space, a list shares its end with the last one to the same slot, and the code for a long path
// from the current frame shares its start with the last such code.
#include "dynamix/paths.h"

#include "dynamix/builtin.h"
#include "dynamix/frame_checks.h"

// Shared nodes keep the span of their first use, so only paths with more steps than this share theirs.
enum { LONGEST_UNSHARED = 32 };
enum { MOST_KEPT_LABELS = 1 << 14 };

// A list, or code, that starts or ends with this link.
typedef struct Step {
    const Symbol *link;
    union {
        Term *list;
        const RogerNode *frame;
    };
} Step;

// The first has no link: it is where the others start from.
typedef VECTOR(Step) Steps;

typedef struct Paths {
    Arena *resolutions;
    uint64_t label_count; // in `resolutions`
    Map labels;           // their terms, by name
    Map lists;            // Steps, by slot: from the end of the list
    Steps frames;
} Paths;

void paths_start(Compiler *compiler) {
    compiler->paths = ARENA_NEW(compiler->arena, Paths);
    compiler->paths->resolutions = arena_create(&compiler->context->memory);
}

void paths_finish(Compiler *compiler) {
    arena_destroy(compiler->paths->resolutions);
}

bool paths_resolve(Compiler *compiler, const Term *name, const Symbol *namespace, Resolution *resolution) {
    Paths *paths = compiler->paths;
    if (paths->label_count > MOST_KEPT_LABELS) {
        arena_destroy(paths->resolutions);
        paths->resolutions = arena_create(&compiler->context->memory);
        paths->label_count = 0;
    }
    if (!analysis_resolve(compiler->analysis, paths->resolutions, name, namespace, resolution))
        return false;
    paths->label_count += resolution->length;
    return true;
}

// Whether the step at `index` is there already. If not, it and those after it are forgotten.
static bool keeps_step(Steps *steps, uint32_t index, const Symbol *link) {
    if (index < steps->count && steps->items[index].link == link)
        return true;
    steps->count = index;
    return false;
}

static Term *label_term(Compiler *compiler, const Symbol *name) {
    MapEntry *entry = map_entry(compiler->arena, &compiler->paths->labels, map_key(name));
    if (!entry->pointer) {
        Term *text = term_string(compiler->arena, name);
        entry->pointer = term_application(compiler->arena, compiler->link_label, &text, 1);
    }
    return entry->pointer;
}

Term *paths_term(Compiler *compiler, Resolution resolution, int64_t slot) {
    Arena *arena = compiler->arena;
    MapEntry *entry = map_entry(arena, &compiler->paths->lists, (uint64_t)slot);
    Steps *steps = entry->pointer;
    if (!steps) {
        steps = entry->pointer = ARENA_NEW(arena, Steps);
        Term *index = term_integer(arena, slot);
        VECTOR_PUSH(arena, steps, (Step){.list = term_list(arena, &index, slot != NO_SLOT, NULL)});
    }
    for (uint32_t i = 1; i <= resolution.length; i++) {
        const Symbol *link = resolution.labels[resolution.length - i];
        if (!keeps_step(steps, i, link))
            VECTOR_PUSH(
                arena, steps,
                (Step){link, .list = term_cons(arena, label_term(compiler, link), VECTOR_LAST(steps).list)});
    }
    return steps->items[resolution.length].list;
}

// Code

uint32_t paths_link_index(Compiler *compiler, Span span, const Symbol *name) {
    RogerProgram *program = compiler->code.program;
    uint32_t index = roger_name_index(program, &program->links, name);
    if (index >= ROGER_MOST_LINKS)
        compiler_fail(compiler, span, "a program can have at most %d link labels", ROGER_MOST_LINKS);
    return index;
}

static const RogerNode *index_node(Compiler *compiler, Span span, Term *step) {
    if (step->kind == TERM_INTEGER)
        return machine_integer(compiler, step, step->integer);
    if (!code_operand(step))
        compiler_mismatch(compiler, span, "a link label or an index in this path", step);
    return code_take(&compiler->code, step);
}

static const RogerNode *follow(Compiler *compiler, Span span, const RogerNode *frame, Term *step) {
    const Symbol *link = builtin_label_name(step, compiler->link_label);
    if (link)
        return COMPILER_NODE(compiler, ROGER_GET_LINK, paths_link_index(compiler, span, link), frame);
    return COMPILER_NODE(compiler, ROGER_GET, 0, frame, index_node(compiler, span, step));
}

static bool is_long(const Term *path) {
    uint32_t length = 0;
    FOR_EACH_ELEMENT (cell, path)
        if (++length > LONGEST_UNSHARED)
            return true;
    return false;
}

// Follows the links at the start of a path from the current frame, and returns the rest: one step at least.
static const Term *follow_shared(Compiler *compiler, Span span, const RogerNode **frame, const Term *path) {
    Steps *steps = &compiler->paths->frames;
    if (!steps->count)
        VECTOR_PUSH(compiler->arena, steps, (Step){.frame = *frame});
    const Term *label = NULL;
    const Symbol *link = NULL;
    for (uint32_t i = 1; path->children[1]->kind == TERM_CONS; i++, path = path->children[1]) {
        Term *step = path->children[0];
        if (step != label)
            link = builtin_label_name(label = step, compiler->link_label);
        if (!link)
            break;
        if (!keeps_step(steps, i, link))
            VECTOR_PUSH(compiler->arena, steps,
                        (Step){link, .frame = follow(compiler, span, VECTOR_LAST(steps).frame, step)});
        *frame = steps->items[i].frame;
    }
    return path;
}

// Follows all of a path but its last step, which it returns; NULL for the empty path.
static Term *approach(Compiler *compiler, Span span, const RogerNode **frame, const Term *path) {
    if (path->kind != TERM_CONS && path->kind != TERM_NIL)
        return (Term *)path;
    if ((*frame)->operation == ROGER_CURRENT && !compiler->frame_checks && is_long(path))
        path = follow_shared(compiler, span, frame, path);
    Term *last = NULL;
    FOR_EACH_ELEMENT (cell, path) {
        if (last)
            *frame = follow(compiler, span, *frame, last);
        *frame = frame_checks_guard(compiler, span, *frame, cell);
        last = term_resolve(cell->children[0]);
    }
    return last;
}

static const RogerNode *follow_all(Compiler *compiler, Span span, const RogerNode *frame, const Term *path) {
    Term *last = approach(compiler, span, &frame, path);
    if (last)
        return follow(compiler, span, frame, last);
    return frame->operation == ROGER_CURRENT ? frame : COMPILER_NODE(compiler, ROGER_GET_SELF, 0, frame);
}

const RogerNode *paths_get(Compiler *compiler, Span span, const RogerNode *frame, const Term *path) {
    frame = follow_all(compiler, span, frame, path);
    while (compiler->frame_checks && path->kind == TERM_CONS)
        path = term_resolve(path->children[1]);
    return frame_checks_guard(compiler, span, frame, path);
}

const RogerNode *paths_set(Compiler *compiler, Span span, const RogerNode *frame, const Term *path,
                           const RogerNode *value) {
    Term *last = approach(compiler, span, &frame, path);
    if (!last)
        compiler_fail(compiler, span, "the empty path names no slot to set");
    const Symbol *link = builtin_label_name(last, compiler->link_label);
    if (link)
        return COMPILER_NODE(compiler, ROGER_LINK, paths_link_index(compiler, span, link), frame, value);
    return COMPILER_NODE(compiler, ROGER_SET, 0, frame, index_node(compiler, span, last), value);
}
