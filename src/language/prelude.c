// A prelude's items are the elements of the first list in each file's tree, and an item's name is its first
// string, unless the manifest says which nodes name it. An item is needed if the program or a needed item has
// one of its names as a string or a constructor.
//
// The files are parsed once, into an archive in the cache: for each item, its names, its file's number and
// its tree. Only the trees of needed items are ever unpacked.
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

static bool gives_name(const Manifest *manifest, const Term *node) {
    FOR_EACH (constructor, &manifest->prelude_names)
        if (node->kind == TERM_APPLICATION && symbol_is(node->symbol, constructor->text))
            return true;
    return false;
}

static void find_names(Context *context, const Manifest *manifest, Term *node, TermVector *names) {
    context_guard_depth(context, node->span);
    for (uint32_t i = 0; i < node->count; i++) {
        if (node->children[i]->kind == TERM_STRING && gives_name(manifest, node))
            VECTOR_PUSH(context->arena, names, node->children[i]);
        find_names(context, manifest, node->children[i], names);
    }
}

static void pack_items(Context *context, const Manifest *manifest, Buffer *archive, Term *tree,
                       uint32_t file) {
    Term *items = find_first(context, tree, TERM_CONS);
    if (!items && !find_first(context, tree, TERM_NIL))
        report_error(context, STATUS_DEFINITION, tree->span, "a prelude's tree must have a list of items");
    if (!items)
        return;
    FOR_EACH_ELEMENT (cell, items) {
        Term *item = cell->children[0];
        Term *first = find_first(context, item, TERM_STRING);
        if (!first) {
            report_error(context, STATUS_DEFINITION, item->span, "this item of the prelude has no name");
            continue;
        }
        Buffer packed = {.arena = archive->arena};
        pack_term(context, &packed, item);
        TermVector names = {0};
        find_names(context, manifest, item, &names);
        if (!names.count)
            VECTOR_PUSH(context->arena, &names, first);
        pack_number(archive, names.count);
        FOR_EACH (name, &names)
            pack_text(archive, symbol_text((*name)->symbol));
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
            pack_items(context, &language->manifest, archive, tree, i);
        else
            context->status = STATUS_DEFINITION;
    }
    return context->error_count == errors_before;
}

// Of the sort, the naming constructors, the files, and each module of a grammar that has been read, however
// often.
static uint64_t archive_key(Context *context, const Manifest *manifest, Sources files) {
    const char *start = manifest->prelude_start.text ? manifest->prelude_start.text : manifest->start.text;
    uint64_t key = start ? hash_bytes(0, start, strlen(start)) : 0;
    FOR_EACH (constructor, &manifest->prelude_names)
        key = hash_bytes(key, constructor->text, strlen(constructor->text));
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
    uint32_t source;
    const char *packed;
    Term *tree; // NULL unless it is needed
} Item;

typedef struct Entry {
    const Symbol *name;
    Item *item;
    const struct Entry *namesake;
} Entry;

typedef struct Index {
    VECTOR(Item *) items;
    VECTOR(Entry *) entries;
    Map by_name;
} Index;

static Index read_index(Context *context, Text archive, Sources files) {
    Index index = {0};
    for (const char *cursor = archive.bytes; cursor < archive.bytes + archive.length;) {
        Item *item = ARENA_NEW(context->arena, Item);
        for (uint32_t count = unpack_number(&cursor); count; count--) {
            const Symbol *name = context_intern(context, unpack_text(&cursor));
            Entry *entry = ARENA_NEW(context->arena, Entry);
            *entry = (Entry){name, item, map_get(&index.by_name, map_key(name))};
            map_put(context->arena, &index.by_name, map_key(name), entry);
            VECTOR_PUSH(context->arena, &index.entries, entry);
        }
        item->source = files.items[unpack_number(&cursor)]->id;
        item->packed = unpack_text(&cursor).bytes;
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
        const Entry *entry = has_symbol(term->kind) ? map_get(&index->by_name, map_key(term->symbol)) : NULL;
        for (; entry; entry = entry->namesake) {
            Item *item = entry->item;
            if (item->tree)
                continue;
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
    FOR_EACH (entry, &index.entries)
        names = term_cons(arena, term_string(arena, (*entry)->name), names);
    return names;
}
