#include "base/cache.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/hash.h"

static const char *cache_folder(Arena *arena) {
    const char *base = getenv("XDG_CACHE_HOME");
    if (base && base[0] == '/')
        return path_join(arena, base, "denota");
    const char *home = getenv("HOME");
    return home && home[0] ? path_join(arena, home, ".cache/denota") : NULL;
}

const char *cache_path(Arena *arena, const char *kind, uint64_t key) {
    const char *folder = cache_folder(arena);
    struct stat self;
    if (!folder || stat("/proc/self/exe", &self) || (!folder_exists(folder) && !folder_create(arena, folder)))
        return NULL;
    key = hash_mix(hash_mix(key, (uint64_t)self.st_size), (uint64_t)self.st_mtim.tv_sec);
    key = hash_mix(key, (uint64_t)self.st_mtim.tv_nsec);
    return string_format(arena, "%s/%016" PRIx64 ".%s", folder, key, kind);
}

bool cache_load(Arena *arena, const char *kind, uint64_t key, Text *contents) {
    const char *path = cache_path(arena, kind, key);
    uint64_t checksum;
    if (!path || !file_read(arena, path, contents) || contents->length < sizeof checksum)
        return false;
    contents->length -= sizeof checksum;
    memcpy(&checksum, contents->bytes + contents->length, sizeof checksum);
    return checksum == hash_bytes(key, contents->bytes, contents->length);
}

void cache_store(Arena *arena, const char *kind, uint64_t key, Text contents) {
    const char *path = cache_path(arena, kind, key);
    if (!path)
        return;
    uint64_t checksum = hash_bytes(key, contents.bytes, contents.length);
    Buffer entry = {.arena = arena};
    buffer_add(&entry, contents);
    buffer_add(&entry, (Text){(const char *)&checksum, sizeof checksum});
    (void)file_write_atomically(arena, path, buffer_text(&entry));
}
