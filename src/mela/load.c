#include "mela/loader.h"

const MelaProgram *mela_load(Context *context, const Source *source, const SearchPath *search_path,
                             Status blame) {
    uint32_t errors_before = context->error_count;
    Arena *arena = context->arena;
    Loader loader = {context, arena, blame, mela_new_program(context),
                     .unknown = ARENA_NEW(arena, MelaDomain)};
    *loader.unknown = (MelaDomain){MELA_ENUMERATION, context_symbol(context, "?"), .is_syntactic = true,
                                   .number = UINT32_MAX};
    ModuleSet set = {.context = context, .extension = ".mela", .search_path = search_path};
    bool is_read = module_set_start(&set, source);
    for (uint32_t i = 0; i < set.modules.count; i++)
        is_read &= mela_read_module(&loader, &set, set.modules.items[i]);
    if (!is_read) {
        // The module system blames a definition for a missing module, but this file may be a program.
        if (source && !errors_before)
            context->status = blame;
        return NULL;
    }
    mela_check_domains(&loader);
    mela_check_functions(&loader);
    return context->error_count == errors_before ? loader.program : NULL;
}
