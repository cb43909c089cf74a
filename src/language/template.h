// `denota new`: a copy of a bundled language under another name. The library's file `template` says which
// language on its first line; the rest of it is the advice to print.
#pragma once

#include "base/context.h"

// The last part of `folder` is the new language's name. The folder is made whole or not at all.
void template_copy(Context *context, const char *folder, Buffer *advice);
