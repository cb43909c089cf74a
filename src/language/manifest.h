// A language's manifest: the file in its folder that names the root modules of its definition.
#pragma once

#include "base/context.h"

#define MANIFEST_FILE "language.manifest"

// A word of the manifest, with the place to blame for it. `text` is NULL where the manifest has none.
typedef struct Setting {
    const char *text;
    Span span;
} Setting;

// The last two name an ASDF module, whose action is compiled or performed.
typedef enum LinkKind {
    LINK_RULES,
    LINK_DYNAMIX,
    LINK_MELA,
    LINK_LANGUAGE,
    LINK_ACTIONS,
    LINK_PERFORM
} LinkKind;

typedef struct ChainLink {
    LinkKind kind;
    Setting target; // a root module, or the name of a language
    Setting stage;  // what `emit` calls the result of a translation
} ChainLink;

static inline bool link_has_constructs(const ChainLink *link) {
    return link->kind == LINK_ACTIONS || link->kind == LINK_PERFORM;
}

static inline bool link_compiles(const ChainLink *link) {
    return link->kind == LINK_DYNAMIX || link->kind == LINK_MELA || link->kind == LINK_ACTIONS;
}

typedef struct Semantics {
    Setting name;
    VECTOR(ChainLink) chain; // translations, then what runs their result
} Semantics;

// A file's text is a path that can be opened.
typedef struct Manifest {
    const char *folder;
    Setting name;
    VECTOR(const char *) extensions; // with their dots
    Setting grammar;
    Setting start;
    Setting desugar;
    Setting statics;
    VECTOR(Setting) preludes;
    Setting prelude_start;
    VECTOR(Setting) prelude_names; // constructors
    Setting hints;
    VECTOR(Semantics) semantics;
    Setting default_semantics; // without it, the first
} Manifest;

bool manifest_exists(Arena *arena, const char *folder);
// NULL after an error.
Manifest *manifest_read(Context *context, const char *folder);
bool manifest_claims(const Manifest *manifest, const char *path);
