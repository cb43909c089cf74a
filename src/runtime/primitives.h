// The functions behind primitives.def: a header for each kind of data, and here those that are left.
#pragma once

#include "runtime/byte_strings.h"
#include "runtime/floats.h"
#include "runtime/primitive.h"
#include "runtime/tables.h"
#include "runtime/texts.h"

PRIMITIVE_FUNCTION(write_string);
PRIMITIVE_FUNCTION(write_int);
PRIMITIVE_FUNCTION(printc);
PRIMITIVE_FUNCTION(print);
PRIMITIVE_FUNCTION(flush);
PRIMITIVE_FUNCTION(read_byte);
PRIMITIVE_FUNCTION(write_error);
PRIMITIVE_FUNCTION(read_file);
PRIMITIVE_FUNCTION(argument_count);
PRIMITIVE_FUNCTION(argument);

PRIMITIVE_FUNCTION(copy_frames);
PRIMITIVE_FUNCTION(check_frame);
PRIMITIVE_FUNCTION(burn_fuel);
PRIMITIVE_FUNCTION(stop);
PRIMITIVE_FUNCTION(stop_at_node);
PRIMITIVE_FUNCTION(refuse_node);
PRIMITIVE_FUNCTION(tick);
PRIMITIVE_FUNCTION(tock);
PRIMITIVE_FUNCTION(force_gc);

// Adds to the buffered output, and gives null.
Value output_write(Runtime *runtime, const void *bytes, size_t count);

// The arguments need not be roots.
Value primitive_call(Runtime *runtime, Primitive primitive, const Value *arguments);
