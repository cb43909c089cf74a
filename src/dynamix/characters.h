// The table of characters.c.
#pragma once

#include "dynamix/builtin.h"

extern const Builtin BUILTINS_CHARACTERS[];
