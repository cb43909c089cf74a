// Whole folders.
#pragma once

#include <fts.h>

#include "base/arena.h"

// NULL after a failure, with the reason in errno.
FTS *folder_start_walk(Arena *arena, const char *folder, int options);
// With all that it holds, as far as that can be done. Symbolic links are not followed.
void folder_remove(Arena *arena, const char *folder);
