#include "language/template.h"

#include <ctype.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/folder.h"
#include "language/installation.h"
#include "language/manifest.h"

#define FOLDER_MARK "$FOLDER"

enum { LONGEST_NAME = 64 };

typedef struct Copy {
    Context *context;
    const char *old_name;
    const char *name;
    const char *folder;
    const char *draft; // the folder's name until it is whole
} Copy;

static bool is_good_name(const char *name) {
    for (const char *letter = name; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && *letter != '-' && *letter != '_')
            return false;
    return isalpha((unsigned char)*name) && strlen(name) <= LONGEST_NAME;
}

static void add_shell_word(Buffer *out, const char *word) {
    const char *quote = strpbrk(word, " \t\n!\"#$&'()*;<>?[\\]`{|}~") ? "'" : "";
    buffer_add_string(out, quote);
    for (; *word; word++)
        buffer_add(out, *word == '\'' ? text_of("'\\''") : (Text){word, 1});
    buffer_add_string(out, quote);
}

// The old name becomes the new one, with a capital where it had one, and FOLDER_MARK becomes the folder.
static Text renamed(const Copy *copy, Text text) {
    Buffer result = {.arena = copy->context->arena};
    size_t length = strlen(copy->old_name);
    for (const char *next = text.bytes; next < text.bytes + text.length;) {
        if (!strncasecmp(next, copy->old_name, length)) {
            buffer_add_byte(&result,
                            (char)(isupper((unsigned char)*next) ? toupper(*copy->name) : *copy->name));
            buffer_add_string(&result, copy->name + 1);
            next += length;
        } else if (!strncmp(next, FOLDER_MARK, strlen(FOLDER_MARK))) {
            add_shell_word(&result, copy->folder);
            next += strlen(FOLDER_MARK);
        } else {
            buffer_add_byte(&result, *next++);
        }
    }
    return buffer_text(&result);
}

static void report_unmade(const Copy *copy) {
    report_error(copy->context, STATUS_FAULT, NO_SPAN, "cannot make %s: %s", copy->folder, strerror(errno));
}

static void report_unread(Context *context, const char *path) {
    report_error(context, STATUS_UNREADABLE, NO_SPAN, "cannot read %s: %s", path, strerror(errno));
}

static void copy_entry(const Copy *copy, const FTSENT *entry, const char *inner_path) {
    Arena *arena = copy->context->arena;
    const char *path = string_format(arena, "%s%s", copy->draft, renamed(copy, text_of(inner_path)).bytes);
    Text text = {0};
    if (entry->fts_info != FTS_D && !file_read(arena, entry->fts_path, &text))
        report_unread(copy->context, entry->fts_path);
    else if (entry->fts_info == FTS_D ? !folder_create(arena, path)
                                      : !file_write_atomically(arena, path, renamed(copy, text)))
        report_unmade(copy);
}

static void copy_files(const Copy *copy, const char *original) {
    FTS *walk = folder_start_walk(copy->context->arena, original, FTS_LOGICAL);
    if (!walk) {
        report_unread(copy->context, original);
        return;
    }
    for (FTSENT *entry; !copy->context->error_count && (entry = fts_read(walk));)
        if (entry->fts_level && entry->fts_name[0] == '.')
            fts_set(walk, entry, FTS_SKIP);
        else if (entry->fts_info != FTS_DP)
            copy_entry(copy, entry, entry->fts_path + strlen(original));
    fts_close(walk);
}

static void make_folder(const Copy *copy, const char *original) {
    if (mkdir(copy->draft, 0777)) {
        report_unmade(copy);
        return;
    }
    copy_files(copy, original);
    if (!copy->context->error_count && rename(copy->draft, copy->folder))
        report_unmade(copy);
    if (copy->context->error_count)
        folder_remove(copy->context->arena, copy->draft);
}

static bool is_free(const Copy *copy) {
    if (!is_good_name(copy->name))
        report_error(
            copy->context, STATUS_USAGE, NO_SPAN,
            "`%s` is no name for a language: use a letter, and then up to %d letters, digits, `-` or `_`",
            copy->name, LONGEST_NAME - 1);
    else if (!lstat(copy->folder, &(struct stat){0}))
        report_error(copy->context, STATUS_USAGE, NO_SPAN, "%s exists already; choose another name",
                     copy->folder);
    return !copy->context->error_count;
}

void template_copy(Context *context, const char *folder, Buffer *advice) {
    Arena *arena = context->arena;
    size_t length = strlen(folder);
    while (length > 1 && folder[length - 1] == '/')
        length--;
    Copy copy = {.context = context, .folder = text_to_string(arena, (Text){folder, length})};
    copy.name = basename(copy.folder);
    copy.draft = string_format(arena, "%s.%d.tmp", copy.folder, (int)getpid());
    if (!is_free(&copy))
        return;
    Installation installation = installation_find(arena);
    const char *path = path_join(arena, installation.library, "template");
    Text template;
    if (!file_read(arena, path, &template)) {
        report_unread(context, path);
        return;
    }
    size_t first_line = strcspn(template.bytes, "\n");
    copy.old_name = text_to_string(arena, (Text){template.bytes, first_line});
    const char *original = path_join(arena, installation.languages, copy.old_name);
    if (!first_line || !manifest_exists(arena, original)) {
        report_error(context, STATUS_DEFINITION, NO_SPAN, "the first line of %s names no bundled language",
                     path);
        return;
    }
    make_folder(&copy, original);
    if (!context->error_count)
        buffer_add(advice,
                   renamed(&copy, text_of(template.bytes + first_line + (first_line < template.length))));
}
