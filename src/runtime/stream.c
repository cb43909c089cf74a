#include "runtime/stream.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

void stream_open(Stream *stream, int descriptor) {
    stream->descriptor = descriptor;
    stream->is_terminal = isatty(descriptor);
}

// Whoever shares the descriptor may have made it non-blocking.
static bool should_retry(const Stream *stream, short event) {
    if (errno == EAGAIN)
        return poll(&(struct pollfd){stream->descriptor, event, 0}, 1, -1) >= 0 || errno == EINTR;
    return errno == EINTR;
}

bool stream_flush(Stream *stream) {
    for (size_t done = 0; done < stream->count && !stream->error;) {
        ssize_t written = write(stream->descriptor, stream->bytes + done, stream->count - done);
        if (written >= 0)
            done += (size_t)written;
        else if (!should_retry(stream, POLLOUT))
            stream->error = errno;
    }
    stream->count = 0;
    return !stream->error;
}

bool stream_write(Stream *stream, const void *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        if (stream->count == sizeof stream->bytes && !stream_flush(stream))
            return false;
        size_t room = sizeof stream->bytes - stream->count;
        size_t part = count - done < room ? count - done : room;
        memcpy(stream->bytes + stream->count, (const char *)bytes + done, part);
        stream->count += part;
        done += part;
    }
    return !stream->is_terminal || !memchr(bytes, '\n', count) || stream_flush(stream);
}

bool stream_refill(Stream *stream) {
    ssize_t count;
    do
        count = read(stream->descriptor, stream->bytes, sizeof stream->bytes);
    while (count < 0 && should_retry(stream, POLLIN));
    stream->next = 0;
    stream->count = count > 0 ? (size_t)count : 0;
    return count > 0;
}
