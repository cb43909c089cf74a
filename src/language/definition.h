// Loads the parts of a language's definition, each when it is first needed. NULL means an error was reported.
#pragma once

#include "language/language.h"
#include "roger/roger.h"
#include "rules/rules.h"
#include "syntax/syntax.h"

Syntax *definition_syntax(Context *context, const Language *language);
RuleSet *definition_statics(Context *context, const Language *language);
// By the language's chosen semantics, which is checked unless the cache knows it to be sound.
// The result is in the context's arena.
RogerProgram *definition_compile(Context *context, const Language *language, Term *tree,
                                 const Analysis *analysis);

// Whether the path's extension is that of a notation for definitions.
bool definition_is_module(const char *path);
// Loads and checks every part, and `module` too if that is not NULL and no part imports it.
void definition_check(Context *context, const Language *language, const char *module);
