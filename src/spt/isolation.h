// Runs a test in a process of its own. That inherits the loaded definition, and whatever the test does, from
// looping to running out of memory, ends with it.
#pragma once

#include "spt/judge.h"

// What was wrong, in the context's arena, or NULL if the test passed.
const char *isolation_judge(Judge judge, double seconds_allowed);
