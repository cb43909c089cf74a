// Reads the hand-parsed notations. A parser asks for what it hopes comes next; layout, `//` comments and
// `/* */` comments are skipped after each token. After the first error every request fails and the scanner
// is at its end, so a parser's loops stop by themselves and only `failed` needs checking.
// A Scanner is a plain value: copy it to look ahead.
#pragma once

#include "base/context.h"

typedef struct Scanner {
    Context *context;
    const Source *source;
    Status blame;
    const char *name_marks; // what a name may hold besides letters, digits and `_`; `-` only inside
    uint32_t offset;        // of the next token
    uint32_t previous_end;  // of the last one
    bool failed;
    bool keeps_unknown_escapes; // in strings, as they stand
    const char *line_comment;   // what opens one besides `//`, or NULL
} Scanner;

Scanner scanner_start(Context *context, const Source *source, Status blame, const char *name_marks);
// From here on, `opener` starts a line comment too.
void scanner_add_line_comment(Scanner *scanner, const char *opener);

// The byte `ahead` bytes into the next token, or 0 past the end.
char scanner_peek(const Scanner *scanner, uint32_t ahead);
bool scanner_at_end(const Scanner *scanner);
// Whether a line break stands between the last token and the next.
bool scanner_at_line_start(const Scanner *scanner);
// Takes `length` bytes as a token.
void scanner_advance(Scanner *scanner, uint32_t length);

// A token that is a word does not match the start of a longer name.
bool scanner_sees(const Scanner *scanner, const char *token);
bool scanner_accept(Scanner *scanner, const char *token);
bool scanner_expect(Scanner *scanner, const char *token);

// Each takes nothing, and returns NULL or false, when something else comes next.
const Symbol *scanner_name(Scanner *scanner);
const Symbol *scanner_string(Scanner *scanner);         // double quotes; \n \t \r \xHH \\ \" \'
bool scanner_integer(Scanner *scanner, int64_t *value); // decimal, with an optional `-`

// The next token, roughly: for pointing at it.
Span scanner_here(const Scanner *scanner);
// From `start` to the end of the last token.
Span scanner_since(const Scanner *scanner, uint32_t start);

void scanner_error(Scanner *scanner, Span span, const char *format, ...) PRINTF_LIKE(3);
// Reports "expected WHAT, but found ...".
void scanner_expected(Scanner *scanner, const char *what);
