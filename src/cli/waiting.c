// Temporary: asks the linker for the one stage that precedes src/language in the archive, so that it wins
// over its stand-in. Delete it with src/waiting.
#include "dynamix/dynamix.h"

__attribute__((used)) static void (*const WANTED[])(void) = {(void (*)(void))dynamix_load,
                                                             (void (*)(void))dynamix_compile};
