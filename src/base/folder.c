#include "base/folder.h"

#include <stdio.h>

#include "base/text.h"

FTS *folder_start_walk(Arena *arena, const char *folder, int options) {
    char *roots[] = {text_to_string(arena, text_of(folder)), NULL};
    return fts_open(roots, options | FTS_NOCHDIR, NULL);
}

void folder_remove(Arena *arena, const char *folder) {
    FTS *walk = folder_start_walk(arena, folder, FTS_PHYSICAL);
    for (FTSENT *entry; walk && (entry = fts_read(walk));)
        if (entry->fts_info != FTS_D)
            (void)remove(entry->fts_path);
    if (walk)
        fts_close(walk);
}
