// What the two halves of the suite's reader share.
#pragma once

#include "base/scanner.h"
#include "spt/suite.h"

static inline bool spt_sees_fragment(const Scanner *scanner) {
    return scanner_sees(scanner, "[[");
}

Fragment spt_read_fragment(Scanner *scanner);
// False, with nothing taken, if no expectation comes next.
bool spt_read_expectation(Scanner *scanner, Test *test);
