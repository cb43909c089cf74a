// The command line of a generated interpreter. Denota itself never calls this: it is copied into projects.
#pragma once

#include "syntax/parser.h"

typedef struct Interpreter {
    Parser parser; // first, so that its functions find the rest
    const char *name;
    const Tables *tables;
    const Tables *placeholder_tables;
    // Takes a command line whose one argument is a program, as term/encode.h writes it.
    int (*interpret)(int count, char **words);
} Interpreter;

// All of `main`. It fills in `parser`.
int driver_main(Interpreter interpreter, int count, char **words);
