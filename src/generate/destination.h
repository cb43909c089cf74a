// The folder that a project is written to. Its files go into a draft, which takes its place only when whole.
#pragma once

#include "base/context.h"

typedef struct Destination {
    Context *context;
    const char *folder;
    const char *draft;
    bool exists;
} Destination;

// False, with the reason reported, unless the folder is absent, empty, or an earlier project.
bool destination_open(Destination *destination, Context *context, const char *folder);
// `path` is inside the project. Nothing is done after an error.
void destination_write(const Destination *destination, const char *path, Text contents);
// Unless there has been an error, puts the draft in place. Other files of an earlier project's folder stay.
void destination_close(const Destination *destination);
