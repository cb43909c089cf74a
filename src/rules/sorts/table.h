// The sorts that a definition's names stand for, and so those of its judgements and functions.
#pragma once

#include "rules/definition.h"
#include "rules/sorts/check.h"

typedef struct GrammarSorts {
    const Syntax *syntax;
    TermSorts named;
    TermSorts nodes;
} GrammarSorts;

typedef struct SortTable {
    SortWorld world;
    VECTOR(GrammarSorts) grammars; // in sight
    TermSorts declared;
    Map positions;                // of each relation: TermSorts for its inputs, then its outputs
    ConstructorUses constructors; // of the grammars, the declarations and the earlier stages
} SortTable;

// Reports what is wrong with the declarations.
SortTable *sort_table_new(Context *context, Arena *arena, const RuleSet *rules, const RulesSetting *setting);

TermSort *sort_table_position(const SortTable *table, const Relation *relation, uint32_t index);
// The grammar must be in sight.
const GrammarSorts *sort_table_grammar(const SortTable *table, const Syntax *syntax);

// namesakes.c: whether a position, though it has the name of this sort of a grammar, means something
// else.
bool sorts_is_mere_namesake(const SortTable *table, const RuleSet *rules, const FormPart *position,
                            TermSort *sort);
// coverage.c: warns of the constructors that a judgement seems to have forgotten.
void sorts_check_coverage(const SortTable *table, const Relation *judgement, bool is_rewritten);
