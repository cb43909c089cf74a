// Link labels and continuation labels in text. A name may stand for a number, in its own module, and labels
// with one number are one label in all modules. Any other name is a label of its own, in all modules too.
#include "roger/reader.h"

typedef struct Predefined {
    const char *name;
    uint32_t number;
} Predefined;

static const Predefined LINKS[] = {{"P", 0}, {"I", 1}, {0}};
static const Predefined CONTINUATIONS[] = {{"ret", 0}, {"ex", 1}, {"next", 2}, {"c", 0},
                                           {"x", 1},   {"n", 2},  {0}};

static Map *aliases_of(Reader *reader, const LabelSpace *space) {
    return space == &reader->links ? &reader->module->link_aliases : &reader->module->continuation_aliases;
}

// Negative for a name that stands for no number.
static int64_t number_of(Reader *reader, const LabelSpace *space, const Symbol *name) {
    const MapEntry *alias = map_find(aliases_of(reader, space), map_key(name));
    if (alias)
        return (int64_t)alias->number;
    for (const Predefined *label = space == &reader->links ? LINKS : CONTINUATIONS; label->name; label++)
        if (symbol_is(name, label->name))
            return label->number;
    int64_t number = reader_number_after(space->number_prefix, name);
    return number <= UINT32_MAX ? number : -1;
}

static uint32_t claim_number(Reader *reader, LabelSpace *space, uint32_t number, const char *name) {
    if (!map_find(&space->index_by_number, number)) {
        // Another module may have given the name to another number.
        while (map_find(&space->names->indices, map_key(context_symbol(reader->context, name))))
            name = string_format(reader->scratch, "%s_%u", name, number);
        uint32_t index =
            roger_name_index(reader->program, space->names, context_symbol(reader->context, name));
        map_entry(reader->scratch, &space->index_by_number, number)->number = index;
        VECTOR_PUSH(reader->scratch, &space->numbers, number);
    }
    return (uint32_t)map_find(&space->index_by_number, number)->number;
}

uint32_t labels_numbered(Reader *reader, LabelSpace *space, uint32_t number) {
    return claim_number(reader, space, number,
                        string_format(reader->scratch, "%s%u", space->number_prefix, number));
}

uint32_t labels_named(Reader *reader, LabelSpace *space, const Symbol *name, Span span) {
    int64_t number = number_of(reader, space, name);
    uint32_t index = number >= 0 ? claim_number(reader, space, (uint32_t)number, name->string)
                                 : roger_name_index(reader->program, space->names, name);
    if (reader->program->links.symbols.count > ROGER_MOST_LINKS)
        scanner_error(&reader->scanner, span, "a program can have at most %d link labels", ROGER_MOST_LINKS);
    return index;
}

void labels_declare(Reader *reader, LabelSpace *space, const Symbol *name, uint32_t number, Span span) {
    int64_t earlier = number_of(reader, space, name);
    bool is_settled = map_find(aliases_of(reader, space), map_key(name)) ||
                      (space == &reader->continuations && (symbol_is(name, "ret") || symbol_is(name, "ex")));
    if (is_settled && earlier != number)
        scanner_error(&reader->scanner, span, "`%s` already stands for %u", name->string, (unsigned)earlier);
    map_entry(reader->scratch, aliases_of(reader, space), map_key(name))->number = number;
    labels_named(reader, space, name, span);
}

void labels_start(Reader *reader) {
    reader->links = (LabelSpace){.names = &reader->program->links, .number_prefix = "_l"};
    reader->continuations = (LabelSpace){.names = &reader->program->continuations, .number_prefix = "_c"};
    for (uint32_t label = ROGER_RETURN; label <= ROGER_EXCEPTION; label++) {
        map_entry(reader->scratch, &reader->continuations.index_by_number, label)->number = label;
        VECTOR_PUSH(reader->scratch, &reader->continuations.numbers, label);
    }
}
