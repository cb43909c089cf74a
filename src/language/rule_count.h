// What reports say about a trial's coverage.
#pragma once

#include "language/trial.h"

// The file of a rule that is the language's own; NULL for a rule of Denota's library.
const Source *rule_count_source(const Trial *trial, const CoveredRule *rule);
// A line such as "a.rules:3:1: no test reaches `While`", where `who` is "test".
void rule_count_add_unreached(Buffer *out, const Source *source, const CoveredRule *rule, const char *who);
