// The way through this folder: read_*.c and declare.c make a definition of the modules, check_*.c judge it,
// and write_*.c translate it. A program is admitted by tree.c, rewritten by the rules, and lowered by
// kernel.c.
#include "asdf/check.h"
#include "asdf/reader.h"
#include "rules/run.h"

static void read_modules(Asdf *asdf, const SearchPath *search_path) {
    Context *context = asdf->context;
    uint32_t errors_before = context->error_count;
    Declarations declarations = {
        .modules = {.context = context, .extension = ASDF_EXTENSION, .search_path = search_path}};
    VECTOR(Reader) readers = {0};
    module_set_start(&declarations.modules, asdf->root);
    while (readers.count < declarations.modules.modules.count) {
        Reader reader = {asdf, &declarations, .module = declarations.modules.modules.items[readers.count]};
        reader_read_declarations(&reader);
        VECTOR_PUSH(asdf->arena, &readers, reader);
    }
    if (context->error_count == errors_before)
        asdf_declare(asdf, &declarations);
    if (context->error_count == errors_before)
        FOR_EACH (reader, &readers)
            reader_read_equations(reader);
}

static void check_equations(const Asdf *asdf) {
    FOR_EACH (function, &asdf->functions) {
        asdf_check_cases(asdf, *function);
        FOR_EACH (equation, &(*function)->equations)
            asdf_check_flow(asdf, *equation);
    }
    asdf_check_descent(asdf);
}

Asdf *asdf_load(Context *context, const Source *source, const SearchPath *search_path) {
    uint32_t errors_before = context->error_count;
    Asdf *asdf = asdf_new(context, source);
    read_modules(asdf, search_path);
    if (context->error_count == errors_before)
        check_equations(asdf);
    if (context->error_count == errors_before)
        asdf->rules = rules_load(context, asdf->arena, asdf_rules_source(asdf), NULL, NULL);
    return asdf->rules ? asdf : NULL;
}

Term *asdf_action_term(const AsdfProgram *program) {
    const Asdf *asdf = program->asdf;
    Term *parts[] = {term_string(asdf->arena, program->function), program->tree};
    Term *start = term_locate(asdf->context, term_tuple(asdf->arena, parts, 2), program->tree->span);
    return rules_translate(asdf->context, asdf->rules, start, NULL);
}
