// Where the files that come with Denota are, found from the running executable.
#pragma once

#include "base/arena.h"

typedef struct Installation {
    const char *languages;
    const char *library;
    const char *headers; // that emitted C includes
    const char *runtime; // the archive that built executables link
} Installation;

// $DENOTA_HOME, or else the nearest folder above the executable that has languages/. A path may lead nowhere.
Installation installation_find(Arena *arena);
