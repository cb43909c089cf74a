// Output that is taken back stays in its log until something else is printed in its place. So if it had to be
// shown early, printing it again shows nothing twice.
#include "rules/world.h"

#include <ctype.h>
#include <poll.h>

#include "runtime/utf8.h"
#include "term/integer.h"

enum { END_OF_INPUT = -1, MILLISECONDS_BEFORE_PROMPT = 100 };

static void write_out(const World *world, Text text) {
    if (world->output)
        stream_write(world->output, text.bytes, text.length);
}

static void show(World *world) {
    const Log *log = &world->printed;
    if (world->shown >= world->now.printed)
        return;
    write_out(world,
              (Text){log->bytes.bytes + (world->shown - log->start), world->now.printed - world->shown});
    world->shown = world->now.printed;
}

static void commit(World *world) {
    show(world);
    if (world->shown == world->now.printed) {
        world->printed.bytes.length = 0;
        world->printed.start = world->shown;
    }
}

void world_release(World *world) {
    if (!--world->holds)
        commit(world);
}

void world_print(World *world, Text text) {
    Log *log = &world->printed;
    size_t offset = world->now.printed - log->start;
    size_t same = 0;
    while (same < text.length && offset + same < log->bytes.length &&
           log->bytes.bytes[offset + same] == text.bytes[same])
        same++;
    if (same < text.length) {
        world->revision += offset + same < log->bytes.length;
        log->bytes.length = offset + same;
        if (world->shown > world->now.printed + same)
            world->shown = world->now.printed + same;
        buffer_add(&log->bytes, (Text){text.bytes + same, text.length - same});
    }
    world->now.printed += text.length;
    if (!world->holds)
        commit(world);
}

bool world_flush(World *world) {
    show(world);
    return !world->output || stream_flush(world->output);
}

static bool take_more(World *world) {
    Log *log = &world->taken;
    if (!world->holds && world->now.read == log->start + log->bytes.length) {
        log->start = world->now.read;
        log->bytes.length = 0;
    }
    if (world->output)
        stream_flush(world->output);
    // Whoever is to type the input must first see the question.
    if (world->shown < world->now.printed &&
        !poll(&(struct pollfd){world->input->descriptor, POLLIN, 0}, 1, MILLISECONDS_BEFORE_PROMPT))
        world_flush(world);
    if (!stream_refill(world->input))
        return false;
    buffer_add(&log->bytes, (Text){(const char *)world->input->bytes, world->input->count});
    return true;
}

static int peek(World *world, size_t ahead) {
    const Log *log = &world->taken;
    while (world->now.read + ahead >= log->start + log->bytes.length)
        if (!take_more(world))
            return END_OF_INPUT;
    return (unsigned char)log->bytes.bytes[world->now.read + ahead - log->start];
}

static void take(World *world, Buffer *into) {
    buffer_add_byte(into, (char)peek(world, 0));
    world->now.read++;
}

Term *world_read_integer(World *world, Arena *arena) {
    while (isspace(peek(world, 0)))
        world->now.read++;
    Buffer numeral = {.arena = arena};
    if (peek(world, 0) == '-')
        take(world, &numeral);
    else if (peek(world, 0) == '+')
        world->now.read++;
    while (isdigit(peek(world, 0)))
        take(world, &numeral);
    return integer_read(arena, buffer_text(&numeral));
}

Term *world_read_character(World *world, Arena *arena) {
    int first = peek(world, 0);
    if (first == END_OF_INPUT)
        return NULL;
    unsigned char bytes[UTF8_LONGEST] = {(unsigned char)first};
    size_t wanted = 1 + (size_t)(first >= 0xC2) + (first >= 0xE0) + (first >= 0xF0);
    size_t count = 1;
    for (int byte; count < wanted && (byte = peek(world, count)) != END_OF_INPUT;)
        bytes[count++] = (unsigned char)byte;
    uint32_t character;
    world->now.read += utf8_decode(bytes, count, &character);
    return term_integer(arena, character);
}

Term *world_read_line(World *world, Context *context, Arena *arena) {
    if (peek(world, 0) == END_OF_INPUT)
        return NULL;
    Buffer line = {.arena = arena};
    while (peek(world, 0) != END_OF_INPUT && peek(world, 0) != '\n')
        take(world, &line);
    world->now.read += peek(world, 0) == '\n';
    line.length -= line.length && line.bytes[line.length - 1] == '\r';
    return term_string(arena, context_intern(context, buffer_text(&line)));
}
