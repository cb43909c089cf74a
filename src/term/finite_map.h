// Finite maps as terms. A map is a treap whose priorities are hashes of its keys, so its shape depends only
// on which keys it has: equal maps are equal terms, and matching, unifying and copying need know nothing of
// them. The empty map is a TERM_MAP without children; any other has the four below, and its size in
// `integer`. Keys hold no unknowns.
#pragma once

#include "term/term.h"

enum { ENTRY_KEY, ENTRY_VALUE, ENTRY_SMALLER, ENTRY_LARGER, ENTRY_CHILDREN };

// NULL when the key is absent.
Term *finite_map_get(Context *context, const Term *map, const Term *key);
Term *finite_map_put(Context *context, Arena *arena, Term *map, Term *key, Term *value);
Term *finite_map_remove(Context *context, Arena *arena, Term *map, const Term *key);
// The nodes, sorted by key: integers by size, strings by their bytes, and other terms part by part.
TermVector finite_map_entries(Context *context, Arena *arena, const Term *map);
