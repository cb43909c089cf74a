// A C project that builds an interpreter without Denota. library/project has its fixed files.
#pragma once

#include "roger/roger.h"
#include "syntax/tables.h"

typedef struct Project {
    const char *name; // of the language
    const Tables *tables;
    const Tables *placeholder_tables;
    const RogerProgram *interpreter; // its one argument is a program, as term/encode.h writes it
    const char *library;             // Denota's folders
    const char *sources;
} Project;

// Writes the folder whole or not at all, and adds what to do next to `advice`.
void project_write(Context *context, const Project *project, const char *folder, Buffer *advice);
