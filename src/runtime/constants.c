#include "runtime/constants.h"

#include <string.h>

Value constant_from_bytes(void *storage, Kind kind, const void *bytes, size_t length) {
    Object header = {OBJECT_INFO(kind, 0) | OBJECT_STATIC, (uint32_t)length << 1};
    memcpy(storage, &header, sizeof header);
    memcpy((char *)storage + sizeof header, bytes, length);
    return (Value)storage + TAG_OBJECT;
}
