// The data that actions work on. Each datum has one kind: a built-in one, or a constructor that a module
// declares. A sort is a set of kinds.
#pragma once

#include "base/context.h"

typedef enum DatumKind {
    DATUM_INTEGER, // of any size
    DATUM_FLOAT,
    DATUM_STRING,
    DATUM_TOKEN,
    DATUM_BINDINGS,
    DATUM_ACTION,
    DATUM_CELL,
    DATUM_ARRAY,
    DATUM_TAGGED,
    DATUM_FOREIGN, // anything else that a primitive gives
    // From here on, each kind has a constructor.
    DATUM_TRUE,
    DATUM_FALSE,
    DATUM_TUPLE,
    DATUM_FUNC,
    DATUM_FIRST_DECLARED,
    DATUM_MOST_KINDS = 256,
} DatumKind;

typedef struct KindSet {
    uint64_t words[DATUM_MOST_KINDS / 64];
} KindSet;

static inline bool kind_set_has(KindSet set, uint32_t kind) {
    return set.words[kind / 64] >> kind % 64 & 1;
}

KindSet kind_set_of(uint32_t kind);
KindSet kind_set_everything(void);
KindSet kind_set_union(KindSet a, KindSet b);
KindSet kind_set_intersection(KindSet a, KindSet b);
KindSet kind_set_difference(KindSet a, KindSet b);
bool kind_set_is_empty(KindSet set);
bool kind_set_within(KindSet inner, KindSet outer);

typedef struct DataSort {
    const Symbol *name;
    KindSet kinds;
} DataSort;

typedef struct DataField {
    const Symbol *selector; // may be NULL
    const DataSort *sort;
} DataField;

// One without fields is a constant.
typedef struct DataConstructor {
    const Symbol *name;
    VECTOR(DataField) fields;
    bool is_variadic; // its one field is `Data`: any number of data
} DataConstructor;

typedef struct DataSignature {
    VECTOR(DataSort *) sorts;
    VECTOR(DataConstructor *) constructors; // by kind; NULL before DATUM_TRUE
    // What the modules inject into `Datum`. The compiler expects just these at run time, until it sees more.
    KindSet expected;
} DataSignature;

// The built-in sorts and constructors.
DataSignature *data_signature_new(Context *context, Arena *arena);
// NULL if there is none.
DataSort *data_sort_named(const DataSignature *signature, const Symbol *name);
// The index of the field that has this selector, or -1.
int data_field_index(const DataConstructor *constructor, const Symbol *selector);
// What a primitive's result may be, by the letters of primitives.def.
KindSet data_kinds_of_result(const char *letters);
