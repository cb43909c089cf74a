// Where programs come from. Each is grown in a child process, and depends only on its number, the seed and
// the definition.
#pragma once

#include "crosscheck/crew.h"
#include "crosscheck/outcome.h"
#include "crosscheck/progress.h"

// Explores a language whose hints have no programs, and fills in the subject's lessons.
void generate_study(Subject *subject, const Crew *crew, Progress *progress);
// In `arena`. False if no program was found; `complaint` is then what was wrong with the last to be tried.
bool generate_program(Subject *subject, Arena *arena, uint64_t number, Sample *sample, Text *complaint);
