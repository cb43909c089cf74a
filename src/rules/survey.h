// What the checks of a dynamic semantics need to know about the statics.
#pragma once

#include "rules/rules.h"
#include "term/signature.h"

// Adds every use of a constructor that may build a term, such as a type.
void rules_add_built_constructors(Context *context, Arena *arena, const RuleSet *rules,
                                  ConstructorUses *uses);

// Whether one of the rules stands in the file at this path.
bool rules_come_from(const Context *context, const RuleSet *rules, const char *path);

// The scopes that a resolution passes through: one more than it has labels, and the declaration's last.
// analysis_resolve must succeed on the name.
const Scope *const *analysis_scopes_on_path(const Analysis *analysis, Arena *arena, const Term *name,
                                            const Symbol *namespace);
// The label of one of a scope's edges, counted from 0, or NULL after the last.
const Symbol *analysis_edge_label(const Scope *scope, uint32_t index);
// As `emit scopes` shows it.
uint32_t analysis_scope_number(const Scope *scope);
