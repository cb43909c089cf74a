// Checks the sorts and the constructors of loaded rules. It is gradual: what has no known sort fits anywhere.
#pragma once

#include "rules/rules.h"

// What comes before the rules.
typedef struct RulesSetting {
    const Syntax *syntax;  // of their language; may be NULL
    ConstructorUses built; // by earlier stages
    bool is_rewritten;     // so the tree may lack some of the grammar's constructors
    bool is_whole;         // they are no mere module of a larger definition
    bool warns;
    // Whether other rules of the language share the module of this pattern, and build its constructor.
    bool (*is_built_for_module)(const void *data, ConstructorUse pattern);
    const void *data;
} RulesSetting;

void rules_check_sorts(Context *context, const RuleSet *rules, const RulesSetting *setting);
