// What rules can change outside themselves: output, input and the supply of fresh numbers. All of it can be
// taken back to an earlier moment, as long as that moment is *held*.
#pragma once

#include "runtime/stream.h"
#include "term/term.h"

// Counts since the start.
typedef struct Moment {
    uint64_t printed, read, fresh;
} Moment;

// The bytes of a stream from `start` on.
typedef struct Log {
    Buffer bytes;
    uint64_t start;
} Log;

// To go back, assign to `now`.
typedef struct World {
    Moment now;
    uint64_t holds;
    uint64_t revision; // changes when output that was taken back is overwritten
    Stream *input;     // NULL if these rules have no input and output
    Stream *output;    // NULL to discard it
    Log taken;
    Log printed;
    uint64_t shown; // how much has reached `output`
} World;

static inline void world_hold(World *world) {
    world->holds++;
}

// When the last hold goes, what is printed so far is final.
void world_release(World *world);
void world_print(World *world, Text text);
// Writes out what is printed so far, held or not. False if a write has failed.
bool world_flush(World *world);

// Each is NULL, perhaps after reading some, if the input has no such thing.
Term *world_read_integer(World *world, Arena *arena);
Term *world_read_character(World *world, Arena *arena);
Term *world_read_line(World *world, Context *context, Arena *arena);
