// Whole files in and out. A function that returns false leaves the reason in errno.
#pragma once

#include "base/context.h"

// `-` is standard input. The contents are followed by a zero byte.
bool file_read(Arena *arena, const char *path, Text *contents);
// All that a seekable file holds, from its start.
bool file_reread(Arena *arena, int descriptor, Text *contents);
// Readers see the old file or the whole new one, never a part.
bool file_write_atomically(Arena *arena, const char *path, Text contents);
bool file_write_executable(Arena *arena, const char *path, Text contents);
bool file_write_all(int descriptor, Text contents);
// Whether both paths lead to one file.
bool file_is_same(const char *a, const char *b);
bool file_exists(const char *path);
bool folder_exists(const char *path);
// Makes the missing parents too.
bool folder_create(Arena *arena, const char *path);
// A new folder in $TMPDIR, or else in /tmp; NULL after a failure.
const char *folder_create_temporary(Arena *arena);

const char *path_join(Arena *arena, const char *folder, const char *name);
// "." when the path names none.
const char *path_folder(Arena *arena, const char *path);
// With its dot, or "".
const char *path_extension(const char *path);

// Reads a text file as a source: UTF-8 with line feeds, whatever byte-order mark and line ends the file has.
// On failure it reports an error at `wanted_at` and returns NULL.
const Source *file_load_source(Context *context, const char *path, Status status, Span wanted_at);
