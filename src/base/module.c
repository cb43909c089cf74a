#include "base/module.h"

#include <ctype.h>
#include <sys/stat.h>

#include "base/file.h"

bool module_set_start(ModuleSet *set, const Source *source) {
    if (!source)
        return false;
    Arena *arena = set->context->arena;
    Module *module = ARENA_NEW(arena, Module);
    *module = (Module){source, path_folder(arena, source->path)};
    VECTOR_PUSH(arena, &set->modules, module);
    return true;
}

static Text next_name(const Scanner *scanner) {
    uint32_t length = 0;
    for (char byte; (byte = scanner_peek(scanner, length)); length++) {
        char after = scanner_peek(scanner, length + 1);
        bool separates = byte == '/' && length && after != '/' && after != '*';
        if (!isalnum((unsigned char)byte) && !strchr("_-.", byte) && !separates)
            break;
    }
    return (Text){scanner->source->bytes + scanner->offset, length};
}

bool module_sees_word(const Scanner *scanner, const char *word) {
    return scanner_peek(scanner, 0) == word[0] && text_equal(next_name(scanner), text_of(word));
}

const char *module_read_name(Scanner *scanner) {
    Text name = next_name(scanner);
    if (!name.length) {
        scanner_expected(scanner, "a module name");
        return NULL;
    }
    scanner_advance(scanner, (uint32_t)name.length);
    return text_to_string(scanner->context->arena, name);
}

bool module_read_header(ModuleSet *set, Module *module, Scanner *scanner) {
    const char *name = scanner_expect(scanner, "module") ? module_read_name(scanner) : NULL;
    if (!name)
        return false;
    Arena *arena = set->context->arena;
    // Each folder in the name lies between the root and the file.
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/')) {
        const char *last = strrchr(module->root, '/');
        bool can_strip = (last ? last[1] : module->root[0]) != '.';
        module->root = can_strip ? path_folder(arena, module->root) : path_join(arena, module->root, "..");
    }
    return true;
}

static bool is_same_file(const char *path, const char *other) {
    struct stat first;
    struct stat second;
    // Comparing names first saves system calls for each pair of modules.
    if (strcmp(basename(path), basename(other)) != 0)
        return false;
    return !strcmp(path, other) || (!stat(path, &first) && !stat(other, &second) &&
                                    first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

static const Module *find_loaded(const ModuleSet *set, const char *path) {
    FOR_EACH (module, &set->modules)
        if (is_same_file(path, (*module)->source->path))
            return *module;
    return NULL;
}

static bool import_file(ModuleSet *set, const Module *importer, const char *path, Span span) {
    const Module *imported = find_loaded(set, path);
    if (!imported) {
        if (!module_set_start(set, file_load_source(set->context, path, STATUS_DEFINITION, span)))
            return false;
        imported = VECTOR_LAST(&set->modules);
    }
    VECTOR_PUSH(set->context->arena, &set->imports, (Import){importer, imported});
    return true;
}

static uint32_t count_folders(const ModuleSet *set) {
    return 1 + (set->search_path ? set->search_path->count : 0);
}

static const char *folder_at(const ModuleSet *set, const Module *importer, uint32_t index) {
    return index ? set->search_path->items[index - 1] : importer->root;
}

static const char *find_file(const ModuleSet *set, const Module *importer, const char *name) {
    Arena *arena = set->context->arena;
    const char *file = string_format(arena, "%s%s", name, set->extension);
    for (uint32_t i = 0; i < count_folders(set); i++) {
        const char *path = path_join(arena, folder_at(set, importer, i), file);
        if (file_exists(path))
            return path;
    }
    return NULL;
}

const char *module_locate(const ModuleSet *set, const Module *importer, const char *name, Span span) {
    const char *path = find_file(set, importer, name);
    if (path)
        return path;
    Buffer tried = {.arena = set->context->arena};
    for (uint32_t i = 0; i < count_folders(set); i++)
        if (!i || strcmp(folder_at(set, importer, i), importer->root) != 0)
            buffer_printf(&tried, "%s%s", i ? " or " : "", folder_at(set, importer, i));
    report_error(set->context, STATUS_DEFINITION, span, "cannot find module `%s`: there is no %s%s in %s",
                 name, name, set->extension, buffer_string(&tried));
    return NULL;
}

bool module_read_import(ModuleSet *set, const Module *importer, Scanner *scanner) {
    uint32_t start = scanner->offset;
    const char *name = module_read_name(scanner);
    Span span = scanner_since(scanner, start);
    const char *path = name ? module_locate(set, importer, name, span) : NULL;
    return path && import_file(set, importer, path, span);
}

void module_import_if_found(ModuleSet *set, const Module *importer, const char *name, Span span) {
    const char *path = find_file(set, importer, name);
    if (path)
        import_file(set, importer, path, span);
}

// Fills `order` from its end, depth first and last import first.
static void place(const ModuleSet *set, Arena *arena, const Module *module, Map *seen, ModuleOrder *order) {
    context_guard_depth(set->context, NO_SPAN);
    map_entry(arena, seen, map_key(module));
    for (uint32_t i = set->imports.count; i--;) {
        const Import *import = &set->imports.items[i];
        if (import->importer == module && !map_find(seen, map_key(import->imported)))
            place(set, arena, import->imported, seen, order);
    }
    order->items[order->capacity - ++order->count] = module;
}

ModuleOrder module_set_order(const ModuleSet *set, Arena *arena) {
    ModuleOrder order = {ARENA_ARRAY(arena, const Module *, set->modules.count), 0, set->modules.count};
    Map seen = {0};
    place(set, arena, set->modules.items[0], &seen, &order);
    return order;
}
