// Makes a program smaller for as long as it shows the same finding.
#pragma once

#include "crosscheck/compare.h"
#include "crosscheck/progress.h"

// The result is in the context's arena.
Sample shrink(Subject *subject, Progress *progress, Sample sample, Finding finding);
