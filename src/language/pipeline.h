// Takes a program through the stages of its language. This is the only part that knows every stage.
// Whatever goes wrong is reported to the context, whose status then says who is at fault.
#pragma once

#include "language/language.h"
#include "rules/derivation.h"
#include "runtime/runtime.h"

// In order: each is made from those before it, but only constructs have an action, only MELA has a signature
// and a first-order form, nothing needs the derivation, and C needs no bytecode.
typedef enum Stage {
    STAGE_TREE,
    STAGE_SCOPES,
    STAGE_CORE,
    STAGE_ACTION,
    STAGE_DERIVATION,
    STAGE_SIGNATURE,
    STAGE_FIRST_ORDER,
    STAGE_ROGER,
    STAGE_OPTIMISED,
    STAGE_BYTECODE,
    STAGE_C,
    STAGE_COUNT
} Stage;

typedef struct StageInfo {
    const char *name;
    const char *description;
} StageInfo;

extern const StageInfo STAGES[STAGE_COUNT];

typedef enum EngineKind { ENGINE_VM, ENGINE_REFERENCE, ENGINE_NATIVE } EngineKind;

typedef struct EmitRequest {
    const char *stage; // one of STAGES, or one that the manifest names
    DerivationFormat format;
    uint32_t depth;
    const RuntimeOptions *limits;
} EmitRequest;

// `path` is a program, a definition file or a language's folder.
void pipeline_check(Context *context, const LanguageChoice *choice, const char *path);
void pipeline_emit(Context *context, const LanguageChoice *choice, const char *path,
                   const EmitRequest *request, Buffer *out);
void pipeline_build(Context *context, const LanguageChoice *choice, const char *path, const char *output);
// Writes the C project for the language of this name, and adds what to do next to `advice`.
void pipeline_generate(Context *context, const LanguageChoice *choice, const char *name, const char *folder,
                       Buffer *advice);
// Returns the exit status. Warnings go to `options->errors` first. Native code takes this process's place.
int pipeline_run(Context *context, const LanguageChoice *choice, const char *path, EngineKind engine,
                 const RuntimeOptions *options);
