// A prelude's items are the elements of the first list in each file's tree, and an item's name is its first
// string. An item is needed if the program or a needed item has that name as a string or a constructor.
//
// The files are parsed once, into an archive in the cache: for each item, its name, its file's number and its
// tree. Only the trees of needed items are ever unpacked.
#include "language/prelude.h"

#include "base/cache.h"
#include "base/file.h"
#include "base/hash.h"
#include "language/definition.h"

typedef VECTOR(const Source *) Sources;

static bool has_symbol(TermKind kind) {
    return kind == TERM_STRING || kind == TERM_APPLICATION;
}

// Packing

static void pack_number(Buffer *archive, uint32_t number) {
    for (; number >= 0x80; number >>= 7)
        buffer_add_byte(archive, (char)(number | 0x80));
    buffer_add_byte(archive, (char)number);
}

static void pack_text(Buffer *archive, Text text) {
    pack_number(archive, (uint32_t)text.length);
    buffer_add(archive, text);
}

static void pack_term(Context *context, Buffer *archive, const Term *term) {
    context_guard_depth(context, term->span);
    pack_number(archive, term->kind);
    pack_number(archive, term->count);
    pack_number(archive, term->span.start);
    pack_number(archive, term->span.end - term->span.start);
    if (has_symbol(term->kind))
        pack_text(archive, symbol_text(term->symbol));
    for (uint32_t i = 0; i < term->count; i++)
        pack_term(context, archive, term->children[i]);
}

// From the top down and from left to right. NULL if there is none.
static Term *find_first(Context *context, Term *term, TermKind kind) {
    context_guard_depth(context, term->span);
    Term *found = term->kind == kind ? term : NULL;
    for (uint32_t i = 0; i < term->count && !found; i++)
        found = find_first(context, term->children[i], kind);
    return found;
}

static void pack_items(Context *context, Buffer *archive, Term *tree, uint32_t file) {
    Term *items = find_first(context, tree, TERM_CONS);
    if (!items && !find_first(context, tree, TERM_NIL))
        report_error(context, STATUS_DEFINITION, tree->span, "a prelude's tree must have a list of items");
    if (!items)
        return;
    FOR_EACH_ELEMENT (cell, items) {
        Term *item = cell->children[0];
        const Term *name = find_first(context, item, TERM_STRING);
        if (!name) {
            report_error(context, STATUS_DEFINITION, item->span, "this item of the prelude has no name");
            continue;
        }
        Buffer packed = {.arena = archive->arena};
        pack_term(context, &packed, item);
        pack_text(archive, symbol_text(name->symbol));
        pack_number(archive, file);
        pack_text(archive, buffer_text(&packed));
    }
}

static bool pack_files(Context *context, const Language *language, Sources files, Buffer *archive) {
    uint32_t errors_before = context->error_count;
    Language of_prelude = *language;
    if (language->manifest.prelude_start.text)
        of_prelude.manifest.start = language->manifest.prelude_start;
    const Syntax *syntax = definition_syntax(context, &of_prelude);
    for (uint32_t i = 0; syntax && i < files.count; i++) {
        Term *tree = syntax_parse(context, archive->arena, syntax, files.items[i]);
        if (tree)
            pack_items(context, archive, tree, i);
        else
            context->status = STATUS_DEFINITION;
    }
    return context->error_count == errors_before;
}

// Of the sort, the files, and each module of a grammar that has been read, however often.
static uint64_t archive_key(Context *context, const Manifest *manifest, Sources files) {
    const char *start = manifest->prelude_start.text ? manifest->prelude_start.text : manifest->start.text;
    uint64_t key = start ? hash_bytes(0, start, strlen(start)) : 0;
    FOR_EACH (file, &files)
        key = hash_bytes(key, (*file)->bytes, (*file)->length);
    Map seen = {0};
    FOR_EACH (source, &context->sources) {
        if (strcmp(path_extension((*source)->path), path_extension(manifest->grammar.text)) != 0)
            continue;
        uint64_t module = hash_bytes(0, (*source)->bytes, (*source)->length);
        if (!map_entry(context->arena, &seen, module)->number++)
            key = hash_mix(key, module);
    }
    return key;
}

static bool find_archive(Context *context, const Language *language, Sources files, Text *archive) {
    uint64_t key = archive_key(context, &language->manifest, files);
    if (cache_load(context->arena, "prelude", key, archive))
        return true;
    Buffer packed = {.arena = context->arena};
    if (!pack_files(context, language, files, &packed))
        return false;
    *archive = buffer_text(&packed);
    cache_store(context->arena, "prelude", key, *archive);
    return true;
}

// Unpacking. Each function moves the cursor past what it reads.

static uint32_t unpack_number(const char **cursor) {
    uint32_t number = 0;
    for (uint32_t shift = 0;; shift += 7) {
        unsigned char byte = (unsigned char)*(*cursor)++;
        number |= (byte & 0x7FU) << shift;
        if (byte < 0x80)
            return number;
    }
}

static Text unpack_text(const char **cursor) {
    uint32_t length = unpack_number(cursor);
    *cursor += length;
    return (Text){*cursor - length, length};
}

static Term *unpack_term(Context *context, const char **cursor, uint32_t source) {
    TermKind kind = unpack_number(cursor);
    Term *term = term_new(context->arena, kind, unpack_number(cursor));
    uint32_t start = unpack_number(cursor);
    term_locate(context, term, (Span){source, start, start + unpack_number(cursor)});
    context_guard_depth(context, term->span);
    if (has_symbol(kind))
        term->symbol = context_intern(context, unpack_text(cursor));
    for (uint32_t i = 0; i < term->count; i++)
        term->children[i] = unpack_term(context, cursor, source);
    return term;
}

// Choosing

typedef struct Item {
    const Symbol *name;
    struct Item *namesake;
    uint32_t source;
    const char *packed;
    Term *tree; // NULL unless it is needed
} Item;

typedef struct Index {
    VECTOR(Item *) items;
    Map by_name;
} Index;

static Index read_index(Context *context, Text archive, Sources files) {
    Index index = {0};
    for (const char *cursor = archive.bytes; cursor < archive.bytes + archive.length;) {
        const Symbol *name = context_intern(context, unpack_text(&cursor));
        Item *item = ARENA_NEW(context->arena, Item);
        item->name = name;
        item->namesake = map_get(&index.by_name, map_key(name));
        item->source = files.items[unpack_number(&cursor)]->id;
        item->packed = unpack_text(&cursor).bytes;
        map_put(context->arena, &index.by_name, map_key(name), item);
        VECTOR_PUSH(context->arena, &index.items, item);
    }
    return index;
}

static void unpack_needed(Context *context, const Index *index, Term *program) {
    TermVector unseen = {0};
    VECTOR_PUSH(context->arena, &unseen, program);
    while (unseen.count) {
        const Term *term = VECTOR_POP(&unseen);
        for (uint32_t i = 0; i < term->count; i++)
            VECTOR_PUSH(context->arena, &unseen, term->children[i]);
        Item *item = has_symbol(term->kind) ? map_get(&index->by_name, map_key(term->symbol)) : NULL;
        for (; item && !item->tree; item = item->namesake) {
            item->tree = unpack_term(context, &item->packed, item->source);
            VECTOR_PUSH(context->arena, &unseen, item->tree);
        }
    }
}

static bool load_files(Context *context, const Manifest *manifest, Sources *files) {
    FOR_EACH (file, &manifest->preludes) {
        Source *source = (Source *)file_load_source(context, file->text, STATUS_DEFINITION, file->span);
        if (!source)
            return false;
        source->is_library = true;
        VECTOR_PUSH(context->arena, files, source);
    }
    return true;
}

Term *prelude_attach(Context *context, const Language *language, Term *tree) {
    Arena *arena = context->arena;
    Sources files = {0};
    Text archive;
    if (!load_files(context, &language->manifest, &files))
        return NULL;
    if (!files.count)
        return tree;
    if (!find_archive(context, language, files, &archive))
        return NULL;
    Index index = read_index(context, archive, files);
    unpack_needed(context, &index, tree);
    TermVector needed = {0};
    FOR_EACH (item, &index.items)
        if ((*item)->tree)
            VECTOR_PUSH(arena, &needed, (*item)->tree);
    Term *parts[] = {term_list(arena, needed.items, needed.count, NULL), tree};
    return term_locate(context, term_application(arena, context_symbol(context, "WithPrelude"), parts, 2),
                       tree->span);
}

Term *prelude_names(Context *context, const Language *language) {
    Arena *arena = context->arena;
    Term *names = term_nil(arena);
    Sources files = {0};
    Text archive;
    if (!load_files(context, &language->manifest, &files) || !files.count ||
        !find_archive(context, language, files, &archive))
        return names;
    Index index = read_index(context, archive, files);
    FOR_EACH (item, &index.items)
        names = term_cons(arena, term_string(arena, (*item)->name), names);
    return names;
}
