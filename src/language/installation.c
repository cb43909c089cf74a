#include "language/installation.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"

static const char *executable_folder(Arena *arena) {
    char path[PATH_MAX];
    ssize_t length = readlink("/proc/self/exe", path, sizeof path);
    return length > 0 ? path_folder(arena, text_to_string(arena, (Text){path, (size_t)length})) : ".";
}

static const char *find_home(Arena *arena, const char *start) {
    const char *chosen = getenv("DENOTA_HOME");
    if (chosen && chosen[0])
        return chosen;
    for (const char *folder = start; strlen(folder) > 1; folder = path_folder(arena, folder))
        if (folder_exists(path_join(arena, folder, "languages")))
            return folder;
    return path_folder(arena, start);
}

Installation installation_find(Arena *arena) {
    const char *beside = executable_folder(arena);
    const char *home = find_home(arena, beside);
    return (Installation){.languages = path_join(arena, home, "languages"),
                          .library = path_join(arena, home, "library"),
                          .headers = path_join(arena, home, "src"),
                          .runtime = path_join(arena, beside, "libdenota-runtime.a")};
}
