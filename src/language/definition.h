// Loads the parts of a language's definition, each when it is first needed and only then. NULL means that the
// part has an error, which is reported once.
#pragma once

#include "asdf/asdf.h"
#include "dynamix/dynamix.h"
#include "language/language.h"
#include "mela/mela.h"
#include "rules/rules.h"
#include "syntax/syntax.h"

typedef enum Notation {
    NOTATION_GRAMMAR,
    NOTATION_RULES,
    NOTATION_DYNAMIX,
    NOTATION_CONSTRUCTS,
    NOTATION_MELA,
    NOTATION_NONE
} Notation;

// By the path's extension.
Notation definition_notation(const char *path);

Syntax *definition_syntax(Context *context, const Language *language);
RuleSet *definition_rules(Context *context, const Language *language, Setting root);
Dynamix *definition_dynamix(Context *context, const Language *language, Setting root);
Asdf *definition_constructs(Context *context, const Language *language, Setting root);
const MelaProgram *definition_mela(Context *context, const Language *language, Setting root);
// The language that a chain's last link names.
const Language *definition_target(Context *context, const Language *language, Setting name);

// The link that runs a program in the end, through any other languages. NULL after an error.
const ChainLink *definition_last_link(Context *context, const Language *language, const Semantics *semantics);
