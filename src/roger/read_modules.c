// Finds Roger's modules, and gives each block label and imported name its block. Module `a.b` is the file
// a/b.rgr, in the importer's root folder or else on the search path. Imports may be cyclic.
#include "base/file.h"
#include "roger/reader.h"

RogerModule *modules_add(Reader *reader, const Source *source, const char *root) {
    RogerModule *module = ARENA_NEW(reader->scratch, RogerModule);
    module->file = (Module){source, root};
    module->scanner = scanner_start(reader->context, source, STATUS_REFUSED, "-?!'");
    VECTOR_PUSH(reader->scratch, &reader->modules, module);
    return module;
}

static const RogerModule *load(Reader *reader, const char *path, const char *root, Span span) {
    FOR_EACH (module, &reader->modules) {
        const char *loaded = (*module)->file.source->path;
        if (!strcmp(basename(loaded), basename(path)) && file_is_same(loaded, path))
            return *module;
    }
    const Source *source = file_load_source(reader->context, path, STATUS_UNREADABLE, span);
    if (source)
        return modules_add(reader, source, root);
    reader->scanner.failed = true;
    return NULL;
}

const RogerModule *modules_import(Reader *reader, const char *name, Span span) {
    const char *file = string_format(reader->scratch, "%s.rgr", name);
    const char *root = reader->module->file.root;
    Buffer tried = {.arena = reader->scratch};
    for (uint32_t i = 0; i <= reader->search_path->count; i++) {
        const char *folder = i ? reader->search_path->items[i - 1] : root;
        const char *path = path_join(reader->scratch, folder, file);
        if (file_exists(path))
            return load(reader, path, folder, span);
        if (!i || strcmp(folder, root) != 0)
            buffer_printf(&tried, "%s%s", i ? " or " : "", folder);
    }
    scanner_error(&reader->scanner, span, "cannot find this module: there is no %s in %s", file,
                  buffer_string(&tried));
    return NULL;
}

static const char *hint(Reader *reader, const Suggestion *suggestion) {
    return suggestion->best ? string_format(reader->scratch, "; did you mean %s?", suggestion->best) : "";
}

static void report_no_block(Reader *reader, const RogerModule *module, Mention name) {
    Suggestion suggestion = {.wanted = name.symbol->string};
    FOR_EACH (label, &module->labels)
        suggestion_offer(&suggestion, (*label)->string);
    FOR_EACH (import, &module->imports)
        suggestion_offer(&suggestion, (*import)->name.symbol->string);
    scanner_error(&reader->scanner, name.span, "there is no %s %s%s",
                  reader_is_block_label(name.symbol) ? "block" : "imported name", name.symbol->string,
                  hint(reader, &suggestion));
}

static void report_no_export(Reader *reader, const NameBinding *import) {
    Suggestion suggestion = {.wanted = import->target.symbol->string};
    FOR_EACH (export, &import->module->exports)
        suggestion_offer(&suggestion, (*export)->name.symbol->string);
    scanner_error(&reader->scanner, import->target.span, "%s does not export %s%s",
                  import->module->file.source->path, import->target.symbol->string,
                  hint(reader, &suggestion));
}

// The block that a label or an imported name stands for in the module. 0 after an error.
static uint32_t find_block(Reader *reader, const RogerModule *module, Mention name) {
    context_guard_depth(reader->context, name.span);
    const MapEntry *block = map_find(&module->block_by_name, map_key(name.symbol));
    if (block)
        return (uint32_t)block->number;
    NameBinding *import = map_get(&module->imports_by_name, map_key(name.symbol));
    if (!import) {
        report_no_block(reader, module, name);
        return 0;
    }
    if (import->progress == BINDING_SOUGHT)
        scanner_error(&reader->scanner, import->target.span,
                      "this import leads back to itself, and to no block");
    if (import->progress == BINDING_NEW) {
        const NameBinding *export = map_get(&import->module->exports_by_name, map_key(import->target.symbol));
        import->progress = BINDING_SOUGHT;
        if (export)
            import->block = find_block(reader, import->module, export->target);
        else
            report_no_export(reader, import);
        import->progress = BINDING_FOUND;
    }
    return import->block;
}

// A module that is only there to be imported can be checked by itself, but running it is a fault.
static uint32_t find_start(Reader *reader, const RogerModule *module) {
    if (module->start.symbol)
        return find_block(reader, module, module->start);
    Mention usual = {context_symbol(reader->context, "MAIN"), {module->file.source->id, 0, 0}};
    if (!module->exports.count || map_find(&module->block_by_name, map_key(usual.symbol)))
        return find_block(reader, module, usual);
    uint32_t block = roger_add_block(reader->program, NULL);
    const RogerNode *message = sugar_string(reader, usual.span, "this module has no block MAIN to run");
    roger_add_instruction(reader->program, block,
                          ROGER_NODE(reader->program, ROGER_FAULT, 0, usual.span, message));
    return block;
}

bool modules_link(Reader *reader) {
    FOR_EACH (module, &reader->modules) {
        FOR_EACH (import, &(*module)->imports)
            find_block(reader, *module, (*import)->name);
        FOR_EACH (export, &(*module)->exports)
            find_block(reader, *module, (*export)->target);
    }
    reader->program->start = find_start(reader, reader->modules.items[0]);
    for (uint32_t i = 0; i < reader->label_uses.count && !reader->scanner.failed; i++) {
        const LabelUse *use = &reader->label_uses.items[i];
        use->node->immediate = find_block(reader, use->module, (Mention){use->name, use->node->span});
    }
    return !reader->scanner.failed;
}
