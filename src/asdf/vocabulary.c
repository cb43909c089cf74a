// What is built in, and looking names up.
#include <ctype.h>

#include "asdf/definition.h"

const WordInfo WORDS[NO_WORD] = {
#define WORD(identifier, spelling, class, form) {#identifier, spelling, CLASS_##class, ACTION_##form},
#include "asdf/words.def"
#undef WORD
};

const Symbol *asdf_capitalise(const Asdf *asdf, const Symbol *name, bool each_word) {
    char *letters = text_to_string(asdf->arena, symbol_text(name));
    for (char *letter = letters; *letter; letter++)
        if (letter == letters || (each_word && letter[-1] == '-'))
            *letter = (char)toupper((unsigned char)*letter);
    return context_symbol(asdf->context, letters);
}

const Symbol *asdf_in_small_letters(const Asdf *asdf, const Symbol *name) {
    char *letters = text_to_string(asdf->arena, symbol_text(name));
    for (char *letter = letters; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return context_symbol(asdf->context, letters);
}

AsdfSort *asdf_mention_sort(Asdf *asdf, const Symbol *name, Span span) {
    AsdfSort *sort = map_get(&asdf->sorts_by_name, map_key(name));
    if (sort)
        return sort;
    sort = ARENA_NEW(asdf->arena, AsdfSort);
    *sort = (AsdfSort){name, asdf_in_small_letters(asdf, name), .span = span};
    map_put(asdf->arena, &asdf->sorts_by_name, map_key(name), sort);
    if (!map_find(&asdf->sorts_by_word, map_key(sort->word)))
        map_put(asdf->arena, &asdf->sorts_by_word, map_key(sort->word), sort);
    VECTOR_PUSH(asdf->arena, &asdf->sorts, sort);
    return sort;
}

const AsdfSort *asdf_data_sort(const Asdf *asdf, const Symbol *word, Span span) {
    const AsdfSort *sort = map_get(&asdf->sorts_by_word, map_key(word));
    if (sort && sort->data)
        return sort;
    Suggestion suggestion = {.wanted = word->string};
    FOR_EACH (other, &asdf->sorts)
        if ((*other)->data)
            suggestion_offer(&suggestion, (*other)->word->string);
    if (sort)
        ASDF_FAULT(asdf, span, "%s is a sort of syntax, not of data", sort->name->string);
    else
        ASDF_FAULT(asdf, span, "unknown sort `%s`%s", word->string,
                   suggestion_hint(asdf->arena, &suggestion));
    return NULL;
}

Construct *asdf_new_construct(const Asdf *asdf, const Symbol *name, Span span, AsdfSort *sort) {
    Construct *construct = ARENA_NEW(asdf->arena, Construct);
    *construct = (Construct){name, asdf_capitalise(asdf, name, false), span, .sort = sort};
    return construct;
}

static AsdfSort *add_built_in_sort(Asdf *asdf, const Symbol *name, DataSort *data) {
    AsdfSort *sort = asdf_mention_sort(asdf, name, NO_SPAN);
    sort->is_declared = sort->is_built_in = true;
    sort->data = data;
    return sort;
}

static AsdfSort *sort_named(Asdf *asdf, const char *name) {
    return asdf_mention_sort(asdf, context_symbol(asdf->context, name), NO_SPAN);
}

static Construct *new_literal(Asdf *asdf, uint32_t kind) {
    static const char *const TAGS[LEXICAL_SORT_COUNT] = {"INTEGER", "FLOAT", "STRING", "TOKEN"};
    AsdfSort *sort = asdf_mention_sort(asdf, asdf->signature->sorts.items[kind]->name, NO_SPAN);
    if (kind == DATUM_TOKEN) {
        // `Token` is another name for `Ide`.
        map_put(asdf->arena, &asdf->sorts_by_name, map_key(context_symbol(asdf->context, "Ide")), sort);
        map_put(asdf->arena, &asdf->sorts_by_word, map_key(context_symbol(asdf->context, "ide")), sort);
        sort->name = context_symbol(asdf->context, "Ide");
    }
    Construct *literal = asdf_new_construct(asdf, context_symbol(asdf->context, TAGS[kind]), NO_SPAN, sort);
    literal->is_literal = true;
    VECTOR_PUSH(asdf->arena, &literal->fields, (Field){.sort = sort});
    sort->literal = literal;
    asdf->lexical[kind] = sort;
    return literal;
}

static Construct *new_built_in_constructor(Asdf *asdf, uint32_t kind) {
    const DataConstructor *constructor = asdf->signature->constructors.items[kind];
    Construct *construct = asdf_new_construct(asdf, constructor->name, NO_SPAN, NULL);
    FOR_EACH (field, &constructor->fields) {
        AsdfSort *sort =
            constructor->is_variadic ? asdf->any_data : asdf_mention_sort(asdf, field->sort->name, NO_SPAN);
        VECTOR_PUSH(asdf->arena, &construct->fields, (Field){sort, .selector = field->selector});
        map_put(asdf->arena, &asdf->selectors, map_key(field->selector), construct);
    }
    map_put(asdf->arena, &asdf->data_by_name, map_key(construct->name), construct);
    return construct;
}

static void add_built_in_data(Asdf *asdf) {
    Context *context = asdf->context;
    FOR_EACH (data, &asdf->signature->sorts)
        add_built_in_sort(asdf, (*data)->name, *data);
    asdf->any_data =
        add_built_in_sort(asdf, context_symbol(context, "Data"), sort_named(asdf, "Datum")->data);
    for (uint32_t kind = 0; kind < DATUM_FIRST_DECLARED; kind++) {
        Construct *construct = kind < LEXICAL_SORT_COUNT ? new_literal(asdf, kind)
                               : kind >= DATUM_TRUE      ? new_built_in_constructor(asdf, kind)
                                                         : NULL;
        if (construct)
            construct->kind = kind;
        VECTOR_PUSH(asdf->arena, &asdf->data, construct);
    }
    // The paper takes these for granted.
    AsdfSort *value = sort_named(asdf, "Val");
    value->is_declared = true;
    VECTOR_PUSH(asdf->arena, &asdf->variables, (SortVariable){context_symbol(context, "V"), NO_SPAN, value});
    VECTOR_PUSH(asdf->arena, &asdf->variables,
                (SortVariable){context_symbol(context, "I"), NO_SPAN, asdf->lexical[DATUM_TOKEN]});
}

static void add_number(Asdf *asdf, Map *map, const char *name, uint32_t number) {
    map_entry(asdf->arena, map, map_key(context_symbol(asdf->context, name)))->number = number;
}

Asdf *asdf_new(Context *context, const Source *root) {
    Asdf *asdf = ARENA_NEW(context->arena, Asdf);
    *asdf = (Asdf){context, context->arena, root, .signature = data_signature_new(context, context->arena)};
    add_built_in_data(asdf);
    // Backwards, so that of two words with one spelling the first stays.
    for (uint32_t word = NO_WORD; word--;) {
        add_number(asdf, &asdf->words_by_tag, WORDS[word].tag, word);
        if (WORDS[word].spelling[0])
            add_number(asdf, &asdf->words_by_spelling, WORDS[word].spelling, word);
    }
    for (uint32_t primitive = 0; primitive < PRIMITIVE_COUNT; primitive++)
        if (!strchr(PRIMITIVES[primitive].name, ' '))
            add_number(asdf, &asdf->primitives, PRIMITIVES[primitive].name, primitive);
    return asdf;
}

static uint32_t number_of(const Map *map, const Symbol *name, uint32_t otherwise) {
    const MapEntry *entry = map_find(map, map_key(name));
    return entry ? (uint32_t)entry->number : otherwise;
}

Word asdf_word_spelt(const Asdf *asdf, const Symbol *spelling) {
    return number_of(&asdf->words_by_spelling, spelling, NO_WORD);
}

Word asdf_word_of(const Asdf *asdf, const Term *action) {
    return number_of(&asdf->words_by_tag, action->symbol, NO_WORD);
}

Primitive asdf_primitive(const Asdf *asdf, const Symbol *name) {
    return number_of(&asdf->primitives, name, PRIMITIVE_COUNT);
}

Primitive asdf_expect_primitive(const Asdf *asdf, const Symbol *name, Status blame, Span span) {
    Primitive primitive = asdf_primitive(asdf, name);
    if (primitive != PRIMITIVE_COUNT)
        return primitive;
    Suggestion suggestion = {.wanted = name->string};
    for (uint32_t i = 0; i < PRIMITIVE_COUNT; i++)
        if (!strchr(PRIMITIVES[i].name, ' '))
            suggestion_offer(&suggestion, PRIMITIVES[i].name);
    report_error(asdf->context, blame, span, "unknown primitive `%s`%s", name->string,
                 suggestion_hint(asdf->arena, &suggestion));
    return primitive;
}

bool asdf_is_section(Text word) {
    static const char *const SECTIONS[] = {"imports", "syntax", "requires", "semantics"};
    for (size_t i = 0; i < COUNT_OF(SECTIONS); i++)
        if (text_equal(word, text_of(SECTIONS[i])))
            return true;
    return false;
}

bool asdf_is_reserved(const Asdf *asdf, const Symbol *name) {
    return asdf_word_spelt(asdf, name) != NO_WORD || map_find(&asdf->functions_by_name, map_key(name)) ||
           map_find(&asdf->selectors, map_key(name));
}

static bool reaches(const Asdf *asdf, const AsdfSort *outer, const AsdfSort *inner, Map *seen) {
    context_guard_depth(asdf->context, outer->span);
    if (inner == outer)
        return true;
    // A token is written out only where the syntax itself has an `Ide`.
    if (outer->data)
        return inner->data && inner != asdf->lexical[DATUM_TOKEN] &&
               kind_set_within(inner->data->kinds, outer->data->kinds);
    if (map_entry(asdf->arena, seen, map_key(outer))->number++)
        return false;
    FOR_EACH (injection, &outer->injections)
        if (reaches(asdf, injection->sort, inner, seen))
            return true;
    return false;
}

bool asdf_sort_within(const Asdf *asdf, const AsdfSort *inner, const AsdfSort *outer) {
    return reaches(asdf, outer, inner, &(Map){0});
}

bool asdf_sort_has(const AsdfSort *sort, const Construct *construct) {
    FOR_EACH (other, &sort->constructs)
        if (*other == construct)
            return true;
    return false;
}

const char *asdf_show_construct(const Asdf *asdf, const Construct *construct) {
    if (construct->is_literal)
        return construct->sort->name->string;
    Buffer out = {.arena = asdf->arena};
    buffer_add_string(&out, construct->name->string);
    FOR_EACH (field, &construct->fields)
        buffer_printf(&out, "%s%s%s", field == construct->fields.items ? "(" : ", ",
                      field->sort->name->string, repeat_mark(field->repeat));
    buffer_add_string(&out, construct->fields.count ? ")" : "");
    return buffer_string(&out);
}

const char *asdf_a_sort(const Asdf *asdf, const AsdfSort *sort) {
    const char *name = sort->name->string;
    return string_format(asdf->arena, "%s %s", strchr("AEIO", name[0]) ? "an" : "a", name);
}

void translation_mark(Translation *translation, Span origin) {
    VECTOR_PUSH(translation->asdf->arena, &translation->origins,
                (SourceOrigin){(uint32_t)translation->text.length, origin});
}

const Source *translation_finish(Translation *translation, const char *what) {
    const Asdf *asdf = translation->asdf;
    const char *path = string_format(asdf->arena, "%s (%s)", asdf->root->path, what);
    Source *source = context_add_source(asdf->context, path, buffer_text(&translation->text));
    source->origins = translation->origins.items;
    source->origin_count = translation->origins.count;
    return source;
}
