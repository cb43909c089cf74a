// The syntax tree of a Relay program, for the tree walker that the generated interpreter is timed against.
#pragma once

typedef enum Kind {
    // Expressions.
    NUMBER,
    NAME,
    ELEMENT,
    SHARE,
    CALL,
    READ,
    NOT,
    NEGATE,
    AND,
    OR,
    PLUS,
    MINUS,
    TIMES,
    OVER,
    MODULO,
    EQUAL,
    UNEQUAL,
    LESS,
    AT_MOST,
    GREATER,
    AT_LEAST,
    // Commands and their parts.
    VARIABLE,
    ARRAY,
    PROCEDURES,
    PROCEDURE,
    ASSIGN,
    REPLACE,
    PERFORM,
    WRITE,
    TEXT,
    IF,
    WHILE,
    RETURN,
    BLOCK,
    SECTION,
    GOTO,
    TRY,
    RAISE,
} Kind;

typedef struct Node {
    Kind kind;
    long number;
    const char *name; // equal names are one pointer
    struct Node *first;
    struct Node *second;
    struct Node *third;
    struct Node *next; // in a list
} Node;

// The commands of the file.
const Node *parse_file(const char *path);
_Noreturn void die(const char *message, const char *name);
