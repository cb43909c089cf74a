// The syntax tree that an interpreter gets at run time, as one string with no zero byte: see term/encode.h.
//
//   program = text(path) text(source) node
//   node    = number(start) number(end) text(head) text(detail) node...
//   text    = number(length) bytes
//
// A node that stands nowhere in the source starts after its end.
#pragma once

// A number has a fixed count of digits, the highest first, and each digit has the radix added to it.
enum { ENCODED_DIGITS = 5, ENCODED_RADIX = 128, ENCODED_SPAN_BYTES = 2 * ENCODED_DIGITS };

// The heads of nodes other than constructors and tuples.
#define HEAD_TOKEN "'"       // the detail is its text
#define HEAD_PLACEHOLDER "$" // the detail is the message for reaching it
#define HEAD_CONS "::"
#define HEAD_NIL "[]"
#define HEAD_OTHER "?"
