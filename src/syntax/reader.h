// What the three parts of the SDF3 reader share: symbols, templates, and the sections of a module.
// After an error the scanner has failed, and these still return something harmless.
#pragma once

#include "syntax/grammar.h"

typedef struct SdfReader {
    Grammar *grammar;
    Scanner scanner;
    uint32_t depth; // of symbols inside symbols
} SdfReader;

bool sdf_sees_section(const Scanner *scanner);
bool sdf_sees_attributes(const Scanner *scanner);
bool sdf_sees_element(const Scanner *scanner);

Element *sdf_read_element(SdfReader *reader);
Element *sdf_read_class(SdfReader *reader);
// A sort or a literal.
Element *sdf_read_word(SdfReader *reader);
Element *sdf_new_element(SdfReader *reader, uint32_t start, Element element);

bool sdf_sees_template(const Scanner *scanner);
// A template's text is only split at white space, since the options may come later in its module.
ElementVector sdf_read_template(SdfReader *reader);
// Makes each of `characters` a literal of its own.
void sdf_tokenize(const Grammar *grammar, ElementVector *elements, Text characters);
