#include "generate/destination.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/folder.h"

#define STAMP ".denota-project"

static bool fail(const Destination *destination) {
    report_error(destination->context, STATUS_FAULT, NO_SPAN, "cannot write %s: %s", destination->folder,
                 strerror(errno));
    return false;
}

typedef VECTOR(const char *) Names;

static bool list_folder(Arena *arena, const char *folder, Names *names) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *name = text_to_string(arena, text_of(entries[i]->d_name));
        free(entries[i]);
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
            VECTOR_PUSH(arena, names, name);
    }
    free(entries);
    return count >= 0;
}

static bool is_free(const Destination *destination) {
    Context *context = destination->context;
    const char *folder = destination->folder;
    Names names = {0};
    if (!folder_exists(folder))
        report_error(context, STATUS_USAGE, NO_SPAN, "%s is not a folder", folder);
    else if (!list_folder(context->arena, folder, &names))
        fail(destination);
    else if (names.count && !file_exists(path_join(context->arena, folder, STAMP)))
        report_error(context, STATUS_USAGE, NO_SPAN,
                     "%s is not empty, and `denota generate` did not write it; choose another folder",
                     folder);
    return !context->error_count;
}

bool destination_open(Destination *destination, Context *context, const char *folder) {
    Arena *arena = context->arena;
    size_t length = strlen(folder);
    while (length > 1 && folder[length - 1] == '/')
        length--;
    folder = text_to_string(arena, (Text){folder, length});
    bool exists = !lstat(folder, &(struct stat){0});
    // A folder that exists stays the same folder, since a shell may be in it.
    *destination =
        (Destination){context, folder,
                      string_format(arena, "%s%s.%d.tmp", folder, exists ? "/" : "", (int)getpid()), exists};
    if (exists && !is_free(destination))
        return false;
    if (!folder_create(arena, path_folder(arena, folder)) || mkdir(destination->draft, 0777))
        return fail(destination);
    destination_write(destination, STAMP,
                      text_of("`denota generate` wrote this folder, and may write it again.\n"));
    return true;
}

void destination_write(const Destination *destination, const char *path, Text contents) {
    Arena *arena = destination->context->arena;
    path = path_join(arena, destination->draft, path);
    if (!destination->context->error_count &&
        !(folder_create(arena, path_folder(arena, path)) && file_write_atomically(arena, path, contents)))
        fail(destination);
}

// What the entries replace is left in the draft.
static bool move_entries(const Destination *destination) {
    Arena *arena = destination->context->arena;
    Names names = {0};
    bool is_moved = list_folder(arena, destination->draft, &names);
    FOR_EACH (name, &names) {
        const char *drafted = path_join(arena, destination->draft, *name);
        const char *target = path_join(arena, destination->folder, *name);
        is_moved = is_moved &&
                   (!rename(target, string_format(arena, "%s.old", drafted)) || errno == ENOENT) &&
                   !rename(drafted, target);
    }
    return is_moved;
}

void destination_close(const Destination *destination) {
    if (!destination->context->error_count &&
        !(destination->exists ? move_entries(destination) : !rename(destination->draft, destination->folder)))
        fail(destination);
    folder_remove(destination->context->arena, destination->draft);
}
