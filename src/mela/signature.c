#include "mela/signature.h"

#include "runtime/encoded_tree.h"
#include "term/encode.h"

// Readings.

static void add_reading(Context *context, MelaReadings *readings, MelaReading reading) {
    VECTOR_PUSH(context->arena, readings, reading);
}

static void add_constant(Context *context, MelaReadings *readings, const MelaDomain *addend,
                         const Symbol *name, uint32_t index) {
    add_reading(context, readings,
                (MelaReading){READING_CONSTANT, term_encoded_head(context, name, 0), addend, index});
}

static void add_readings(Context *context, MelaReadings *readings, const MelaDomain *addend) {
    uint32_t count = addend->parts.count;
    switch (addend->kind) {
    case MELA_PRODUCT:
        add_reading(context, readings,
                    (MelaReading){READING_TUPLE, term_encoded_head(context, addend->name, count), addend, 0});
        break;
    case MELA_ENUMERATION:
        for (uint32_t i = 0; i < count; i++)
            add_constant(context, readings, addend, addend->parts.items[i].name, i);
        if (count == 1 && strcasecmp(addend->name->string, addend->parts.items[0].name->string) != 0)
            add_constant(context, readings, addend, addend->name, 0);
        break;
    case MELA_LIST:
        add_reading(context, readings,
                    (MelaReading){READING_CONS, context_symbol(context, HEAD_CONS), addend, 0});
        add_reading(context, readings,
                    (MelaReading){READING_NIL, context_symbol(context, HEAD_NIL), addend, 0});
        break;
    default:
        if (addend->kind == MELA_BOOL) {
            add_constant(context, readings, addend, context_symbol(context, "false"), 0);
            add_constant(context, readings, addend, context_symbol(context, "true"), 1);
        }
        add_reading(context, readings,
                    (MelaReading){READING_WRAPPED, term_encoded_head(context, addend->name, 1), addend, 0});
        add_reading(context, readings,
                    (MelaReading){READING_TOKEN, context_symbol(context, HEAD_TOKEN), addend, 0});
    }
}

MelaReadings mela_readings(Context *context, const MelaDomain *domain) {
    MelaReadings readings = {0};
    if (domain->kind != MELA_UNION)
        add_readings(context, &readings, domain);
    if (domain->kind == MELA_PRODUCT)
        add_reading(
            context, &readings,
            (MelaReading){READING_TUPLE, term_encoded_head(context, NULL, domain->parts.count), domain, 0});
    // Ide comes last, since it takes any token.
    for (int is_last = 0; domain->kind == MELA_UNION && is_last < 2; is_last++)
        FOR_EACH (part, &domain->parts)
            if ((part->domain->kind == MELA_IDE) == is_last)
                add_readings(context, &readings, part->domain);
    return readings;
}

const MelaFunction *mela_semantic_entry(Context *context, const MelaProgram *program, Span where) {
    const MelaFunction *entry = mela_find_tree_function(program);
    if (entry)
        return entry;
    report_error(context, STATUS_DEFINITION, where,
                 "no function of this semantics takes a program; define one such as `main (PROG: p)`, whose "
                 "only parameter has a syntactic domain");
    return NULL;
}

// The check against a grammar.

typedef struct Comparison {
    Context *context;
    Map compared; // by the type, a set of domains
    bool *is_made;
} Comparison;

// Where a tree stands: in which production, and as the value of what.
typedef struct Place {
    Span production;
    Span use;
    const MelaDomain *domain;
} Place;

static void compare(Comparison *comparison, const TreeType *type, Place place);

static const MelaDomain *namesake(const MelaDomain *domain, const Symbol *constructor) {
    if (domain->kind != MELA_UNION)
        return strcasecmp(domain->name->string, constructor->string) ? NULL : domain;
    FOR_EACH (part, &domain->parts)
        if (namesake(part->domain, constructor))
            return part->domain;
    return NULL;
}

static void report_misfit(Context *context, const TreeType *type, Place place) {
    const char *expected = place.domain->name->string;
    const MelaDomain *same =
        type->kind == TREE_NODE && type->name ? namesake(place.domain, type->name) : NULL;
    uint32_t count = type->parts.count;
    if (same && same->kind == MELA_PRODUCT) {
        report_error(context, STATUS_DEFINITION, same->span,
                     "%s has %u factor%s, but the grammar's constructor `%s` has %u argument%s",
                     same->name->string, same->parts.count, same->parts.count == 1 ? "" : "s",
                     type->name->string, count, count == 1 ? "" : "s");
    } else {
        const char *found = type->kind == TREE_TEXT   ? "token"
                            : type->kind != TREE_NODE ? "list"
                            : !type->name
                                ? string_format(context->arena, "tuple of %u", count)
                                : string_format(context->arena, "constructor `%s` with %u argument%s",
                                                type->name->string, count, count == 1 ? "" : "s");
        bool lacks_addend = type->kind == TREE_NODE && place.domain->kind == MELA_UNION;
        report_error(context, STATUS_DEFINITION, lacks_addend ? place.domain->span : place.use,
                     "%s has no value for the grammar's %s", expected, found);
    }
    if (place.production.source)
        report_note(context, place.production, "the grammar makes it here");
}

static void compare_parts(Comparison *comparison, const TreeType *type, MelaReading reading, Place place) {
    comparison->is_made[reading.addend->number] = true;
    for (uint32_t i = 0; i < type->parts.count; i++) {
        const MelaPart *part = reading.kind == READING_WRAPPED ? NULL : &reading.addend->parts.items[i];
        compare(
            comparison, type->parts.items[i],
            (Place){place.production, part ? part->span : place.use, part ? part->domain : reading.addend});
    }
}

static bool is_new_pair(Comparison *comparison, const TreeType *type, const MelaDomain *domain) {
    Arena *arena = comparison->context->arena;
    MapEntry *domains = map_entry(arena, &comparison->compared, map_key(type));
    if (!domains->pointer)
        domains->pointer = ARENA_NEW(arena, Map);
    return !map_entry(arena, domains->pointer, domain->number)->number++;
}

static void compare(Comparison *comparison, const TreeType *type, Place place) {
    Context *context = comparison->context;
    context_guard_depth(context, place.use);
    if (!is_new_pair(comparison, type, place.domain))
        return;
    if (type->span.source)
        place.production = type->span;
    if (type->kind == TREE_CHOICE) {
        FOR_EACH (part, &type->parts)
            compare(comparison, *part, place);
        return;
    }
    const Symbol *head = type->kind == TREE_NODE
                             ? term_encoded_head(context, type->name, type->parts.count)
                             : context_symbol(context, type->kind == TREE_TEXT ? HEAD_TOKEN : HEAD_CONS);
    MelaReadings readings = mela_readings(context, place.domain);
    FOR_EACH (reading, &readings)
        if (reading->head == head) {
            compare_parts(comparison, type, *reading, place);
            return;
        }
    report_misfit(context, type, place);
}

void mela_check_signature(Context *context, const MelaProgram *program, const MelaFunction *entry,
                          const Signature *grammar, bool warns) {
    Comparison comparison = {context, .is_made = ARENA_ARRAY(context->arena, bool, program->domains.count)};
    const MelaVariable *tree = entry->parameters.items[0];
    uint32_t errors_before = context->error_count;
    compare(&comparison, grammar->start, (Place){NO_SPAN, tree->span, tree->domain});
    if (!warns || context->error_count != errors_before)
        return;
    FOR_EACH (each, &program->domains) {
        const MelaDomain *domain = *each;
        if (domain->is_syntactic && domain->kind > MELA_IDE && domain->kind != MELA_UNION &&
            !comparison.is_made[domain->number])
            report_warning(context, domain->span, "the grammar makes no %s", domain->name->string);
    }
}
