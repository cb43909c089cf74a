// Reads one Dynamix module by recursive descent. Names are only recorded here; bind.c gives them meaning.
#include <ctype.h>

#include "dynamix/definition.h"

typedef struct Reader {
    Scanner *scanner;
    Context *context;
    Arena *arena;
    Rule *rule;
} Reader;

static Expression *read_expression(Reader *reader);
static Pattern *read_matcher(Reader *reader);
static Body read_body(Reader *reader);

static bool is_constructor(const Symbol *name) {
    return isupper((unsigned char)name->string[0]);
}

static bool is_wildcard(const Symbol *name) {
    return name->string[0] == '_' && name->string[name->length - 1] == '_';
}

static const Symbol *expect_name(Reader *reader, const char *what) {
    const Symbol *name = scanner_name(reader->scanner);
    if (name)
        return name;
    scanner_expected(reader->scanner, what);
    return context_symbol(reader->context, "?");
}

// name = "~"* identifier
static Name read_name(Reader *reader, const char *what) {
    Name name = {0};
    uint32_t start = reader->scanner->offset;
    while (scanner_accept(reader->scanner, "~"))
        name.splices++;
    name.symbol = expect_name(reader, what);
    name.span = scanner_since(reader->scanner, start);
    return name;
}

// A name that is being introduced.
static Name read_plain_name(Reader *reader, const char *what) {
    Name name = read_name(reader, what);
    if (name.splices || is_constructor(name.symbol))
        scanner_error(reader->scanner, name.span, "expected %s, which starts with a lower-case letter", what);
    return name;
}

// character = "'" (byte | "\" ("n" | "t" | "r" | "\" | "'" | '"')) "'"
static int64_t read_character(Scanner *scanner) {
    static const char LETTERS[] = "ntr\\'\"";
    static const char MEANINGS[] = "\n\t\r\\'\"";
    bool escaped = scanner_peek(scanner, 1) == '\\';
    char byte = scanner_peek(scanner, 1 + escaped);
    const char *letter = escaped && byte ? strchr(LETTERS, byte) : NULL;
    if (scanner_peek(scanner, 2 + escaped) != '\'' || (escaped && !letter))
        scanner_error(scanner, scanner_here(scanner), "expected one character, such as 'a' or '\\n'");
    scanner_advance(scanner, 3 + escaped);
    return (unsigned char)(letter ? MEANINGS[letter - LETTERS] : byte);
}

// literal = integer | character | string | "&" identifier | "$" identifier
// NULL when something else comes next.
static Term *read_literal(Reader *reader) {
    Scanner *scanner = reader->scanner;
    char first = scanner_peek(scanner, 0);
    if (first == '&' || first == '$') {
        scanner_advance(scanner, 1);
        Term *label = term_string(reader->arena, expect_name(reader, "the name of a label"));
        const char *constructor = first == '&' ? LINK_LABEL : CONTINUATION_LABEL;
        return term_application(reader->arena, context_symbol(reader->context, constructor), &label, 1);
    }
    if (first == '\'')
        return term_integer(reader->arena, read_character(scanner));
    int64_t integer;
    if (scanner_integer(scanner, &integer))
        return term_integer(reader->arena, integer);
    const Symbol *string = scanner_string(scanner);
    return string ? term_string(reader->arena, string) : NULL;
}

static void expect_closer(Scanner *scanner, const char *closer) {
    if (!scanner_accept(scanner, closer))
        scanner_expected(scanner, string_format(scanner->context->arena, "`,` or `%s`", closer));
}

// Matchers

static Patterns read_matchers(Reader *reader, const char *closer) {
    Patterns patterns = {0};
    if (!scanner_sees(reader->scanner, closer)) {
        do
            VECTOR_PUSH(reader->arena, &patterns, read_matcher(reader));
        while (scanner_accept(reader->scanner, ","));
    }
    return patterns;
}

static Pattern *literal_matcher(Reader *reader, const Term *literal, Span span) {
    Pattern *pattern = pattern_new(reader->arena, PATTERN_SHAPE, literal->count, span);
    pattern->shape = literal;
    for (uint32_t i = 0; i < literal->count; i++)
        pattern->children[i] = literal_matcher(reader, literal->children[i], span);
    return pattern;
}

static Pattern *read_simple_matcher(Reader *reader);

// A variable that comes twice matches equal terms.
static Pattern *read_variable_matcher(Reader *reader, Name name) {
    Rule *rule = reader->rule;
    while (name.slot < rule->variables.count && rule->variables.items[name.slot].symbol != name.symbol)
        name.slot++;
    bool is_new = name.slot == rule->variables.count;
    bool names_part = scanner_accept(reader->scanner, "@");
    if (is_new)
        VECTOR_PUSH(reader->arena, &rule->variables, name);
    else if (names_part || name.slot < rule->parameter_count)
        scanner_error(reader->scanner, name.span, "this rule already has a `%s`", name.symbol->string);
    Pattern *pattern =
        pattern_new(reader->arena, is_new ? PATTERN_BIND : PATTERN_SAME, names_part, name.span);
    pattern->slot = name.slot;
    if (names_part)
        pattern->children[0] = read_simple_matcher(reader);
    return pattern;
}

// simple-matcher = literal | wildcard | variable ("@" simple-matcher)? | Constructor "(" matchers ")"
//                | "(" matchers ")" | "[" matchers ("|" matcher)? "]"
static Pattern *read_simple_matcher(Reader *reader) {
    Scanner *scanner = reader->scanner;
    Span span = scanner_here(scanner);
    context_guard_depth(reader->context, span);
    if (scanner_accept(scanner, "[")) {
        Patterns elements = read_matchers(reader, "]");
        Pattern *tail = scanner_accept(scanner, "|") ? read_matcher(reader) : NULL;
        expect_closer(scanner, "]");
        return pattern_list(reader->arena, elements.items, elements.count, tail, span);
    }
    const Symbol *name = NULL;
    if (!scanner_sees(scanner, "(")) {
        const Term *literal = read_literal(reader);
        if (literal)
            return literal_matcher(reader, literal, span);
        name = expect_name(reader, "a matcher");
        if (is_wildcard(name))
            return pattern_new(reader->arena, PATTERN_ANY, 0, span);
        if (!is_constructor(name))
            return read_variable_matcher(reader, (Name){.symbol = name, .span = span});
    }
    scanner_expect(scanner, "(");
    Patterns children = read_matchers(reader, ")");
    expect_closer(scanner, ")");
    if (!name && children.count == 1)
        return children.items[0];
    return pattern_shape(reader->arena, name ? TERM_APPLICATION : TERM_TUPLE, name, children.items,
                         children.count, span);
}

// matcher = simple-matcher (":" simple-matcher)?
static Pattern *read_matcher(Reader *reader) {
    Pattern *pattern = read_simple_matcher(reader);
    if (!scanner_accept(reader->scanner, ":"))
        return pattern;
    Pattern *typed = pattern_new(reader->arena, PATTERN_TYPED, 2, pattern->span);
    typed->children[0] = pattern;
    typed->children[1] = read_simple_matcher(reader);
    return typed;
}

// Expressions

static Expression *new_expression(Reader *reader, ExpressionKind kind) {
    Expression *expression = ARENA_NEW(reader->arena, Expression);
    expression->kind = kind;
    expression->span = scanner_since(reader->scanner, reader->scanner->offset);
    context_guard_depth(reader->context, expression->span);
    return expression;
}

static Expression *finish(Reader *reader, Expression *expression) {
    expression->span = scanner_since(reader->scanner, expression->span.start);
    return expression;
}

static void read_operands(Reader *reader, Expression *expression, const char *closer) {
    if (scanner_sees(reader->scanner, closer))
        return;
    do
        VECTOR_PUSH(reader->arena, &expression->operands, read_expression(reader));
    while (scanner_accept(reader->scanner, ","));
}

static Expression *read_arguments(Reader *reader, Expression *expression) {
    scanner_expect(reader->scanner, "(");
    read_operands(reader, expression, ")");
    expect_closer(reader->scanner, ")");
    return finish(reader, expression);
}

// rule-name = name ("[" rule-name ("," rule-name)* "]")?
static Expression *read_rule_name(Reader *reader, Name name) {
    Expression *rule = new_expression(reader, EXPRESSION_RULE);
    rule->name = name;
    rule->span = name.span;
    if (scanner_accept(reader->scanner, "[")) {
        do
            VECTOR_PUSH(reader->arena, &rule->operands,
                        read_rule_name(reader, read_name(reader, "the name of a rule")));
        while (scanner_accept(reader->scanner, ","));
        expect_closer(reader->scanner, "]");
    }
    return finish(reader, rule);
}

// named = Constructor "(" expressions ")" | rule-name "(" expressions ")" | name
static Expression *read_named(Reader *reader, Expression *expression) {
    expression->name = read_name(reader, "an expression");
    if (is_constructor(expression->name.symbol) && !expression->name.splices) {
        expression->kind = EXPRESSION_CONSTRUCTOR;
        return read_arguments(reader, expression);
    }
    if (scanner_sees(reader->scanner, "(") || scanner_sees(reader->scanner, "[")) {
        expression->kind = EXPRESSION_CALL;
        expression->head = read_rule_name(reader, expression->name);
        return read_arguments(reader, expression);
    }
    expression->kind = EXPRESSION_VARIABLE;
    return finish(reader, expression);
}

// primary = literal | named | "(" expressions ")" | "[" expressions ("|" expression)? "]" | "<" body ">"
static Expression *read_primary(Reader *reader) {
    Scanner *scanner = reader->scanner;
    Expression *expression = new_expression(reader, EXPRESSION_CONSTANT);
    if (scanner_sees(scanner, "(")) {
        expression->kind = EXPRESSION_TUPLE;
        read_arguments(reader, expression);
        return expression->operands.count == 1 ? expression->operands.items[0] : expression;
    }
    if (scanner_accept(scanner, "[")) {
        expression->kind = EXPRESSION_LIST;
        read_operands(reader, expression, "]");
        expression->head = scanner_accept(scanner, "|") ? read_expression(reader) : NULL;
        expect_closer(scanner, "]");
    } else if (scanner_accept(scanner, "<")) {
        expression->kind = EXPRESSION_BLOCK;
        expression->body = read_body(reader);
        if (!scanner_accept(scanner, ">"))
            scanner_expected(scanner, "`;` or `>`");
    } else {
        expression->constant = read_literal(reader);
        if (!expression->constant)
            return read_named(reader, expression);
    }
    return finish(reader, expression);
}

static Expression *combine(Reader *reader, ExpressionKind kind, Expression *left, Expression *right) {
    Expression *expression = new_expression(reader, kind);
    expression->span = span_join(left->span, right->span);
    VECTOR_PUSH(reader->arena, &expression->operands, left);
    VECTOR_PUSH(reader->arena, &expression->operands, right);
    return expression;
}

// placed = primary ("@" primary)?
static Expression *read_placed(Reader *reader) {
    Expression *term = read_primary(reader);
    if (!scanner_accept(reader->scanner, "@"))
        return term;
    return combine(reader, EXPRESSION_PLACE, term, read_primary(reader));
}

// product = placed ("*" placed)*
static Expression *read_product(Reader *reader) {
    Expression *product = read_placed(reader);
    while (scanner_accept(reader->scanner, "*"))
        product = combine(reader, EXPRESSION_MULTIPLY, product, read_placed(reader));
    return product;
}

// expression = product (("+" | "-") product)*
static Expression *read_expression(Reader *reader) {
    Expression *sum = read_product(reader);
    for (;;) {
        bool adds = scanner_accept(reader->scanner, "+");
        if (!adds && !scanner_accept(reader->scanner, "-"))
            return sum;
        sum = combine(reader, adds ? EXPRESSION_ADD : EXPRESSION_SUBTRACT, sum, read_product(reader));
    }
}

// Rules

static bool is_return(const Expression *expression) {
    return expression->kind == EXPRESSION_CALL && symbol_is(expression->name.symbol, "return") &&
           expression->operands.count == 1;
}

// statement = "!" variable | variable "=" expression | name "<-" expression | "return" "(" expression ")"
//           | expression
static Statement read_statement(Reader *reader) {
    Scanner *scanner = reader->scanner;
    if (scanner_accept(scanner, "!"))
        return (Statement){STATEMENT_DECLARE, .name = read_plain_name(reader, "a variable")};
    Expression *first = read_expression(reader);
    if (first->kind == EXPRESSION_VARIABLE && scanner_accept(scanner, "<-"))
        return (Statement){STATEMENT_ASSIGN, .name = first->name, .expression = read_expression(reader)};
    if (first->kind == EXPRESSION_VARIABLE && scanner_accept(scanner, "=")) {
        if (first->name.splices)
            scanner_error(scanner, first->span, "only `<-` can assign to a variable outside the block");
        Expression *value = read_expression(reader);
        return (Statement){value->kind == EXPRESSION_BLOCK ? STATEMENT_BLOCK : STATEMENT_BIND,
                           .name = first->name, .expression = value};
    }
    if (first->kind == EXPRESSION_CALL && scanner_sees(scanner, "="))
        scanner_error(
            scanner, first->span,
            "this looks like a new rule, but the one before it is not finished: does it end in `;`?");
    if (is_return(first))
        return (Statement){STATEMENT_EXPRESSION, .returns = true, .expression = first->operands.items[0]};
    return (Statement){STATEMENT_EXPRESSION, .expression = first};
}

static bool sees_section(const Scanner *scanner) {
    return scanner_at_end(scanner) || module_sees_word(scanner, "rules") ||
           module_sees_word(scanner, "signature") || module_sees_word(scanner, "imports");
}

// body = statement (";" statement)*
static Body read_body(Reader *reader) {
    Scanner *scanner = reader->scanner;
    Body body = {0};
    do
        VECTOR_PUSH(reader->arena, &body, read_statement(reader));
    while (scanner_accept(scanner, ";") && !scanner_sees(scanner, ">") && !scanner_at_end(scanner) &&
           !module_sees_word(scanner, "rules"));
    return body;
}

// Whether what comes next is a statement that lacks the `;` before it, rather than a rule's head.
static bool sees_stray_statement(const Scanner *scanner) {
    Scanner ahead = *scanner;
    if (!scanner_name(&ahead))
        return scanner_sees(scanner, "!") || scanner_sees(scanner, "~");
    if (scanner_sees(&ahead, "<-") || scanner_sees(&ahead, "="))
        return true;
    return scanner_sees(scanner, "return");
}

// rule = identifier ("[" variables "]")? "(" matchers ")" (";" variable ("(" expression ")")?)? "=" body
static Rule *read_rule(Reader *reader) {
    Scanner *scanner = reader->scanner;
    if (reader->rule && sees_stray_statement(scanner))
        scanner_error(scanner, scanner_here(scanner), "expected `;` before this statement");
    Rule *rule = reader->rule = ARENA_NEW(reader->arena, Rule);
    rule->name = read_plain_name(reader, "the name of a rule");
    if (scanner_accept(scanner, "[")) {
        do {
            Name parameter = read_plain_name(reader, "a rule parameter");
            parameter.slot = rule->parameter_count++;
            VECTOR_PUSH(reader->arena, &rule->variables, parameter);
        } while (scanner_accept(scanner, ","));
        expect_closer(scanner, "]");
    }
    scanner_expect(scanner, "(");
    rule->matchers = read_matchers(reader, ")");
    expect_closer(scanner, ")");
    rule->head = scanner_since(scanner, rule->name.span.start);
    if (scanner_accept(scanner, ";")) {
        rule->continuation = read_plain_name(reader, "the rule's continuation");
        if (scanner_accept(scanner, "(")) {
            rule->result = read_expression(reader);
            scanner_expect(scanner, ")");
        }
    }
    if (!scanner_accept(scanner, "="))
        scanner_error(scanner, rule->head,
                      "expected `=` after this rule's head; if it is a statement, put `;` before it");
    rule->body = read_body(reader);
    return rule;
}

// Sections

static bool sees_signature_part(const Scanner *scanner) {
    return scanner_sees(scanner, "link-labels") || scanner_sees(scanner, "continuations") ||
           scanner_sees(scanner, "namespaces") || scanner_sees(scanner, "init-size");
}

static void read_init_size(Scanner *scanner, Dynamix *dynamix) {
    int64_t size = 0;
    scanner_expect(scanner, "=");
    Span span = scanner_here(scanner);
    if (!scanner_integer(scanner, &size) || size < 0 || size > UINT32_MAX)
        scanner_error(scanner, span, "expected the number of slots of the first frame");
    if (dynamix->init_size < size)
        dynamix->init_size = size;
}

// signature-part = "init-size" "=" integer | ("link-labels" | "continuations" | "namespaces") identifier*
// Labels need no declaration, so their lists only document them.
static void read_signature_part(Reader *reader, Dynamix *dynamix) {
    Scanner *scanner = reader->scanner;
    if (!sees_signature_part(scanner))
        scanner_expected(scanner, "`link-labels`, `continuations`, `namespaces`, `init-size` or `rules`");
    const Symbol *part = expect_name(reader, "a part of the signature");
    if (symbol_is(part, "init-size")) {
        read_init_size(scanner, dynamix);
        return;
    }
    while (!sees_section(scanner) && !sees_signature_part(scanner)) {
        if (!scanner_accept(scanner, "&"))
            scanner_accept(scanner, "$");
        const Symbol *name = expect_name(reader, "a name or `rules`");
        if (symbol_is(part, "namespaces"))
            map_entry(reader->arena, &dynamix->namespaces, map_key(name));
        scanner_accept(scanner, ",");
    }
}

// module = "module" module-name ("imports" module-name* | "signature" signature-part* | "rules" rule*)*
void dynamix_read_module(ModuleSet *set, Module *module, Arena *arena, Dynamix *dynamix, Rules *rules) {
    Scanner scanner = scanner_start(set->context, module->source, STATUS_DEFINITION, "-'");
    Reader reader = {&scanner, set->context, arena, NULL};
    uint32_t start = scanner.offset;
    module_read_header(set, module, &scanner);
    if (!dynamix->header.source)
        dynamix->header = scanner_since(&scanner, start);
    while (!scanner_at_end(&scanner)) {
        if (scanner_accept(&scanner, "imports")) {
            while (!sees_section(&scanner))
                module_read_import(set, module, &scanner);
        } else if (scanner_accept(&scanner, "signature")) {
            while (!sees_section(&scanner))
                read_signature_part(&reader, dynamix);
        } else if (scanner_accept(&scanner, "rules")) {
            while (!sees_section(&scanner)) {
                VECTOR_PUSH(arena, rules, read_rule(&reader));
                reader.rule->module = module;
            }
        } else {
            scanner_expected(&scanner, "`imports`, `signature` or `rules`");
        }
    }
}
