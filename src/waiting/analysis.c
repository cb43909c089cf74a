// Temporary: weak stand-ins, so that Dynamix links before the statics exist.
#include "rules/analysis.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

__attribute__((weak)) bool analysis_resolve(const Analysis *analysis, Arena *arena, const Term *name,
                                            const Symbol *namespace, Resolution *resolution) {
    __builtin_trap();
}

__attribute__((weak)) const Declaration *const *analysis_declarations(const Scope *scope, uint32_t *count) {
    __builtin_trap();
}

__attribute__((weak)) Term *analysis_type_of(const Analysis *analysis, const Term *term) {
    __builtin_trap();
}
