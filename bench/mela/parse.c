// Reads Relay by recursive descent.
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tree.h"

enum { LONGEST_PROGRAM = 1 << 20, MOST_NAMES = 4096 };

static char text[LONGEST_PROGRAM];
static const char *cursor = text;

void die(const char *message, const char *name) {
    (void)fprintf(stderr, "error: %s %.40s\n", message, name);
    exit(EXIT_FAILURE);
}

static const char *intern(size_t length) {
    static char *names[MOST_NAMES];
    const char *start = cursor;
    cursor += length;
    for (size_t i = 0; i < MOST_NAMES; i++) {
        if (!names[i])
            return names[i] = strndup(start, length);
        if (strlen(names[i]) == length && !strncmp(names[i], start, length))
            return names[i];
    }
    die("too many names at", start);
}

static void skip_layout(void) {
    while (isspace((unsigned char)*cursor) || !strncmp(cursor, "//", 2))
        cursor += *cursor == '/' ? strcspn(cursor, "\n") : 1;
}

static size_t word_length(void) {
    size_t length = 0;
    skip_layout();
    while (isalnum((unsigned char)cursor[length]) || cursor[length] == '_')
        length++;
    return length;
}

static bool sees(const char *token) {
    size_t length = word_length();
    return !strncmp(cursor, token, strlen(token)) && (!length || length == strlen(token));
}

static bool accept(const char *token) {
    bool is_there = sees(token);
    cursor += is_there ? strlen(token) : 0;
    return is_there;
}

static void expect(const char *token) {
    if (!accept(token))
        die("syntax error at", cursor);
}

static Node *make(Kind kind, Node *first) {
    Node *node = malloc(sizeof *node);
    if (!node)
        die("out of memory", "");
    *node = (Node){kind, .first = first};
    return node;
}

static Node *named(Kind kind) {
    Node *node = make(kind, NULL);
    size_t length = word_length();
    if (!length)
        die("expected a name at", cursor);
    node->name = intern(length);
    return node;
}

static Node *list_until(Node *(*element)(void), const char *closer) {
    Node *list = NULL;
    for (Node **end = &list; !accept(closer); end = &(*end)->next) {
        *end = element();
        accept(",");
    }
    return list;
}

// Expressions.

static Node *expression(void);

static Node *expression_before(const char *closer) {
    Node *node = expression();
    expect(closer);
    return node;
}

static Node *factor(void) {
    if (accept("("))
        return expression_before(")");
    if (accept("-"))
        return make(NEGATE, factor());
    if (accept("read"))
        return make(READ, NULL);
    Node *node = named(NAME);
    if (isdigit((unsigned char)*node->name)) {
        node->kind = NUMBER;
        node->number = strtol(node->name, NULL, 10);
    } else if (accept("[]")) {
        node->kind = SHARE;
    } else if (accept("[")) {
        node->kind = ELEMENT;
        node->first = expression_before("]");
    } else if (accept("(")) {
        node->kind = CALL;
        node->first = list_until(expression, ")");
    }
    return node;
}

static Node *operation(int least_level) {
    enum { NEGATION_LEVEL = 3 };
    static const struct {
        const char *token;
        Kind kind;
        int level;
    } OPERATORS[] = {{"or", OR, 1},      {"and", AND, 2}, {"=", EQUAL, 3},     {"<>", UNEQUAL, 3},
                     {"<=", AT_MOST, 3}, {"<", LESS, 3},  {">=", AT_LEAST, 3}, {">", GREATER, 3},
                     {"+", PLUS, 4},     {"-", MINUS, 4}, {"*", TIMES, 5},     {"/", OVER, 5},
                     {"%", MODULO, 5}};
    Node *left = accept("not") ? make(NOT, operation(NEGATION_LEVEL)) : factor();
    for (size_t i = 0; i < sizeof OPERATORS / sizeof *OPERATORS;) {
        if (OPERATORS[i].level < least_level || !accept(OPERATORS[i].token)) {
            i++;
            continue;
        }
        left = make(OPERATORS[i].kind, left);
        left->second = operation(OPERATORS[i].level + 1);
        i = 0;
    }
    return left;
}

static Node *expression(void) {
    return operation(0);
}

// Commands.

static Node *command(void);

static bool sees_label(void) {
    size_t length = word_length();
    return length && cursor[length] == ':' && cursor[length + 1] != '=';
}

static Node *commands(void) {
    Node *list = NULL;
    for (Node **end = &list; !sees("end") && !sees("else") && !sees("catch") && !sees_label() && *cursor;
         end = &(*end)->next)
        *end = command();
    return list;
}

static Node *commands_before(const char *closer) {
    Node *list = commands();
    expect(closer);
    return list;
}

static Node *item(void) {
    if (!accept("\""))
        return expression();
    Node *node = make(TEXT, NULL);
    node->name = intern(strcspn(cursor, "\""));
    expect("\"");
    return node;
}

static Node *formal(void) {
    return named(NAME);
}

static Node *section(void) {
    Node *node = named(SECTION);
    expect(":");
    node->first = commands();
    return node;
}

static Node *procedures(void) {
    expect("procedure");
    Node *node = named(PROCEDURE);
    expect("(");
    node->first = list_until(formal, ")");
    node->second = commands_before("end");
    node->next = accept("and") ? procedures() : NULL;
    return node;
}

static Node *simple_command(void) {
    Node *node;
    if (accept("var")) {
        node = named(VARIABLE);
        expect(":=");
        node->first = expression();
    } else if (accept("array")) {
        node = factor();
        node->kind = ARRAY;
    } else if (accept("goto")) {
        node = named(GOTO);
    } else if (accept("return")) {
        node = make(RETURN, expression());
    } else if (accept("raise")) {
        node = make(RAISE, expression());
    } else if ((node = factor())->kind == CALL) {
        node = make(PERFORM, node);
    } else {
        node->kind = node->kind == NAME ? ASSIGN : REPLACE;
        expect(":=");
        node->second = expression();
    }
    expect(";");
    return node;
}

static Node *command(void) {
    Node *node;
    if (sees("procedure")) {
        node = make(PROCEDURES, procedures());
    } else if (accept("write")) {
        node = make(WRITE, list_until(item, ";"));
    } else if (accept("if")) {
        node = make(IF, expression_before("then"));
        node->second = commands();
        accept("else");
        node->third = commands_before("end");
    } else if (accept("while")) {
        node = make(WHILE, expression_before("do"));
        node->second = commands_before("end");
    } else if (accept("try")) {
        Node *attempt = commands_before("catch");
        node = named(TRY);
        node->first = attempt;
        expect("do");
        node->second = commands_before("end");
    } else if (accept("begin")) {
        node = make(BLOCK, commands());
        node->second = list_until(section, "end");
    } else {
        node = simple_command();
    }
    return node;
}

const Node *parse_file(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file || fread(text, 1, sizeof text, file) == sizeof text || fclose(file))
        die("cannot read", path);
    const Node *program = commands();
    if (*cursor)
        die("syntax error at", cursor);
    return program;
}
