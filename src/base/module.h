// The one module system. Module `a/b` is the file `a/b` plus its notation's extension, in the importer's
// root folder or else in the first folder of the search path that has it. Imports are transitive and may be
// cyclic; each file is read once.
#pragma once

#include "base/scanner.h"

typedef VECTOR(const char *) SearchPath;

typedef struct Module {
    const Source *source;
    const char *root; // the folder that its name is relative to
} Module;

typedef struct Import {
    const Module *importer;
    const Module *imported;
} Import;

typedef VECTOR(const Module *) ModuleOrder;

typedef struct ModuleSet {
    Context *context;
    const char *extension;
    const SearchPath *search_path;
    VECTOR(Module *) modules; // in order of discovery, breadth first
    VECTOR(Import) imports;
} ModuleSet;

// Adds the first module. To read a whole set, parse `modules` by index until none is left.
bool module_set_start(ModuleSet *set, const Source *source);

// NULL after an error.
const char *module_read_name(Scanner *scanner);
// `module NAME`, which every module opens with. It settles the module's root.
bool module_read_header(ModuleSet *set, Module *module, Scanner *scanner);
// One name of an `imports` section, which joins the set. False if it is no name or no such module exists;
// either is reported, and only the first fails the scanner.
bool module_read_import(ModuleSet *set, const Module *importer, Scanner *scanner);
// An import that a notation implies: it is no error if there is no such module.
void module_import_if_found(ModuleSet *set, const Module *importer, const char *name, Span span);
// The file of a module, which does not join the set. NULL after an error.
const char *module_locate(const ModuleSet *set, const Module *importer, const char *name, Span span);
// Whether `word` comes next as a whole module name: `rules` is a section, `rules/base` a module.
bool module_sees_word(const Scanner *scanner, const char *word);

// The modules of a set that has been read: each before all that it imports, cycles apart, and otherwise in
// the order of the `imports` sections.
ModuleOrder module_set_order(const ModuleSet *set, Arena *arena);
