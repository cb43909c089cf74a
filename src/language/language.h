// Finding a language. Nothing of its definition is read here but the manifest.
#pragma once

#include "base/module.h"
#include "language/installation.h"
#include "language/manifest.h"

// What the user said about the language. Any of it may be NULL or empty.
typedef struct LanguageChoice {
    const char *name;    // of a bundled language, or a folder
    const char *grammar; // a file that stands for a language by itself
    const char *start;
    const char *semantics;
    SearchPath includes;
    bool check_frames;
} LanguageChoice;

typedef struct Language {
    Installation installation;
    // These two languages have no definition, and an empty manifest.
    bool is_roger;
    bool is_mela;
    Manifest manifest;
    const Semantics *semantics; // NULL if it has none
    SearchPath search_path;
    Map *parts;        // those that have been loaded, for definition.h; copies of a language share them
    bool check_frames; // compiled programs verify that their frames have the shape of their scopes
} Language;

static inline bool language_is_built_in(const Language *language) {
    return language->is_roger || language->is_mela;
}

// The chosen language, or else the one that claims the program's extension. NULL after an error.
Language *language_choose(Context *context, const LanguageChoice *choice, const char *program_path);
// The one that another's definition names: a folder in or beside that one's, or a bundled language.
Language *language_named_by(Context *context, const Language *namer, Setting name);
// The language whose folder holds this file, or failing that one with nothing but a search path.
Language *language_around(Context *context, const LanguageChoice *choice, const char *definition_path);
