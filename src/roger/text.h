// Roger as text, in the thesis's spelling or its original implementation's. What is printed can be read.
#pragma once

#include "base/module.h"
#include "roger/roger.h"

// The program holds core operations only: all sugar is expanded. NULL after an error.
RogerProgram *roger_read(Context *context, Arena *arena, const Source *source, const SearchPath *search_path);

void roger_print(Context *context, Buffer *out, const RogerProgram *program);
