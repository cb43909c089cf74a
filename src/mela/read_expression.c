// Reads expressions. The paper nests letcases without parentheses, so a letcase leaves a case that it has no
// use for to the one that it ends.
#include <ctype.h>

#include "mela/loader.h"

// A letcase whose cases are being read.
typedef struct OpenLetcase {
    const struct OpenLetcase *outer; // the nearest unfinished one whose case ends where this does
    const MelaDomain *domain;        // NULL if it is not known to be a union
    bool *covered;
    uint32_t missing;
} OpenLetcase;

typedef struct Reader {
    const Loader *loader;
    Scanner *scanner;
} Reader;

static Phrase *read_expression(Reader *reader, const OpenLetcase *open);
static Phrase *read_operators(Reader *reader, MelaNotation loosest);

static bool sees_keyword(const Scanner *scanner) {
    static const char *const KEYWORDS[] = {"if",     "then", "else", "let", "letrec", "letcase", "in",
                                           "lambda", "not",  "and",  "or",  "true",   "false",   "Error"};
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (scanner_sees(scanner, KEYWORDS[i]))
            return true;
    return false;
}

static Name take_name(Scanner *scanner) {
    Span span = scanner_here(scanner);
    return (Name){scanner_name(scanner), span};
}

Name mela_read_name(Scanner *scanner, const char *what) {
    Name name = sees_keyword(scanner) ? (Name){0} : take_name(scanner);
    if (!name.symbol)
        scanner_expected(scanner, what);
    return name;
}

static bool sees_declaration(const Scanner *scanner) {
    Scanner ahead = *scanner;
    return scanner_name(&ahead) && scanner_sees(&ahead, ":") && !scanner_sees(&ahead, "::");
}

bool mela_sees_heading(const Scanner *scanner) {
    Scanner ahead = *scanner;
    return scanner_name(&ahead) && scanner_accept(&ahead, "(") &&
           (sees_declaration(&ahead) || (scanner_accept(&ahead, ")") && scanner_sees(&ahead, ":")));
}

// D: v
static void read_declaration(Scanner *scanner, Declarations *declarations) {
    Declaration declaration = {.domain = mela_read_name(scanner, "a domain")};
    if (!scanner_accept(scanner, ":"))
        scanner_expected(scanner, "`:`, as in `Int: n`");
    declaration.variable = mela_read_name(scanner, "a variable");
    VECTOR_PUSH(scanner->context->arena, declarations, declaration);
}

// (D: v; ...)
Declarations mela_read_parameters(Scanner *scanner) {
    Declarations parameters = {0};
    if (!scanner_expect(scanner, "(") || scanner_accept(scanner, ")"))
        return parameters;
    do
        read_declaration(scanner, &parameters);
    while (scanner_accept(scanner, ";"));
    if (!scanner_accept(scanner, ")"))
        scanner_expected(scanner, "`;` or `)`");
    return parameters;
}

static Phrase *begin_phrase(const Reader *reader, PhraseKind kind, Span first) {
    context_guard_depth(reader->loader->context, first);
    Phrase *phrase = ARENA_NEW(reader->loader->arena, Phrase);
    *phrase = (Phrase){.kind = kind, .span = first};
    return phrase;
}

static Phrase *end_phrase(const Reader *reader, Phrase *phrase) {
    phrase->span = scanner_since(reader->scanner, phrase->span.start);
    return phrase;
}

static void add_operand(const Reader *reader, Phrase *phrase, Phrase *operand) {
    VECTOR_PUSH(reader->loader->arena, &phrase->operands, operand);
}

// expression, ... closer
static Phrase *read_list(Reader *reader, Phrase *phrase, const char *closer) {
    Scanner *scanner = reader->scanner;
    if (!scanner_sees(scanner, closer))
        do
            add_operand(reader, phrase, read_expression(reader, NULL));
        while (scanner_accept(scanner, ","));
    if (!scanner_accept(scanner, closer))
        scanner_expected(scanner, string_format(reader->loader->arena, "`,` or `%s`", closer));
    return end_phrase(reader, phrase);
}

// D| lambda (parameters) . expression]    D| Error "text", ...]    D| constant]    D| expression, ...]
static Phrase *read_bracket(Reader *reader, Phrase *phrase) {
    Scanner *scanner = reader->scanner;
    phrase->kind = PHRASE_BRACKET;
    phrase->name = mela_read_name(scanner, "a domain");
    if (!scanner_accept(scanner, "|"))
        scanner_expected(scanner, "`|`, as in `[D| ...]`");
    Scanner ahead = *scanner;
    if (scanner_name(&ahead) && scanner_sees(&ahead, "]")) {
        // A constant may be a keyword.
        Phrase *word = begin_phrase(reader, PHRASE_NAME, scanner_here(scanner));
        word->name = take_name(scanner);
        add_operand(reader, phrase, word);
    } else if (scanner_accept(scanner, "lambda")) {
        phrase->kind = PHRASE_LAMBDA;
        phrase->declarations = mela_read_parameters(scanner);
        scanner_expect(scanner, ".");
        add_operand(reader, phrase, read_expression(reader, NULL));
    } else {
        if (scanner_accept(scanner, "Error"))
            phrase->kind = PHRASE_ERROR;
        return read_list(reader, phrase, "]");
    }
    scanner_expect(scanner, "]");
    return end_phrase(reader, phrase);
}

static bool sees_structure(const Scanner *scanner) {
    return scanner_sees(scanner, "if") || scanner_sees(scanner, "let") || scanner_sees(scanner, "letrec") ||
           scanner_sees(scanner, "letcase");
}

static Phrase *read_primary(Reader *reader) {
    Scanner *scanner = reader->scanner;
    if (sees_structure(scanner))
        return read_expression(reader, NULL);
    if (scanner_accept(scanner, "(")) {
        Phrase *inner = read_expression(reader, NULL);
        scanner_expect(scanner, ")");
        return inner;
    }
    Phrase *phrase = begin_phrase(reader, PHRASE_NAME, scanner_here(scanner));
    if (scanner_accept(scanner, "["))
        return read_bracket(reader, phrase);
    uint32_t digits = 0;
    while (isdigit((unsigned char)scanner_peek(scanner, digits)))
        digits++;
    if (digits) {
        phrase->kind = PHRASE_NUMBER;
        scanner_advance(scanner, digits);
    } else if (scanner_sees(scanner, "\"")) {
        phrase->kind = PHRASE_STRING;
        phrase->name.symbol = scanner_string(scanner);
    } else if (scanner_sees(scanner, "true") || scanner_sees(scanner, "false")) {
        phrase->name = take_name(scanner);
    } else if (scanner_sees(scanner, "lambda") || scanner_sees(scanner, "Error")) {
        const char *word = take_name(scanner).symbol->string;
        scanner_error(scanner, phrase->span, "`%s` needs its domain, as in `[D| %s ...]`", word, word);
    } else {
        phrase->name = mela_read_name(scanner, "an expression");
    }
    return end_phrase(reader, phrase);
}

// not operand    - operand    projector -> operand    primary (arguments) ...
static Phrase *read_operand(Reader *reader) {
    Scanner *scanner = reader->scanner;
    Span first = scanner_here(scanner);
    Scanner ahead = *scanner;
    if (scanner_name(&ahead) && scanner_accept(&ahead, "->")) {
        Phrase *projection = begin_phrase(reader, PHRASE_PROJECTION, first);
        projection->name = take_name(scanner);
        *scanner = ahead;
        add_operand(reader, projection, read_operand(reader));
        return end_phrase(reader, projection);
    }
    bool is_not = scanner_accept(scanner, "not");
    if (is_not || scanner_accept(scanner, "-") || scanner_accept(scanner, "~")) {
        Phrase *prefixed = begin_phrase(reader, PHRASE_OPERATOR, first);
        prefixed->operation = is_not ? MELA_NOT : MELA_NEGATE;
        add_operand(reader, prefixed, read_operators(reader, MELA_OPERATIONS[prefixed->operation].notation));
        return end_phrase(reader, prefixed);
    }
    Phrase *phrase = read_primary(reader);
    while (scanner_accept(scanner, "(")) {
        Phrase *call = begin_phrase(reader, PHRASE_CALL, first);
        add_operand(reader, call, phrase);
        phrase = read_list(reader, call, ")");
    }
    return phrase;
}

// Takes the infix operator that comes next, unless it is looser than `loosest`.
static bool accept_infix(Scanner *scanner, MelaNotation loosest, MelaOperation *found) {
    static const struct {
        const char *spelling;
        MelaOperation operation;
    } SYNONYMS[] = {{"!=", MELA_UNEQUAL}, {"%", MELA_REMAINDER}};
    // The next function may be called `mod`.
    if (scanner_sees(scanner, "=>") || scanner_sees(scanner, "->") || mela_sees_heading(scanner))
        return false;
    for (size_t i = 0; i < MELA_OPERATION_COUNT + COUNT_OF(SYNONYMS); i++) {
        bool is_synonym = i >= MELA_OPERATION_COUNT;
        *found = is_synonym ? SYNONYMS[i - MELA_OPERATION_COUNT].operation : (MelaOperation)i;
        const MelaOperationInfo *info = &MELA_OPERATIONS[*found];
        if (info->notation >= loosest && info->notation != NOTATION_CALLED && info->parameters[1] &&
            scanner_accept(scanner,
                           is_synonym ? SYNONYMS[i - MELA_OPERATION_COUNT].spelling : info->spelling))
            return true;
    }
    return false;
}

static Phrase *read_operators(Reader *reader, MelaNotation loosest) {
    Span first = scanner_here(reader->scanner);
    Phrase *left = read_operand(reader);
    for (MelaOperation operation; accept_infix(reader->scanner, loosest, &operation);) {
        MelaNotation notation = MELA_OPERATIONS[operation].notation;
        Phrase *phrase = begin_phrase(reader, PHRASE_OPERATOR, first);
        phrase->operation = operation;
        add_operand(reader, phrase, left);
        add_operand(reader, phrase, read_operators(reader, notation + (notation != NOTATION_CONSTRUCTION)));
        left = end_phrase(reader, phrase);
    }
    return left;
}

// D: v = expression
static void read_binding(Reader *reader, Phrase *phrase) {
    read_declaration(reader->scanner, &phrase->declarations);
    scanner_expect(reader->scanner, "=");
    add_operand(reader, phrase, read_expression(reader, NULL));
}

// Where to note that the letcase has a case with this label; NULL unless it needs one.
static bool *find_vacancy(const Loader *loader, const OpenLetcase *letcase, const Symbol *label) {
    const MelaDomain *addend = letcase->domain && label ? mela_find_domain(loader, label) : NULL;
    const MelaPart *part = addend ? mela_find_part(loader, letcase->domain, addend->name) : NULL;
    bool *covered = part ? &letcase->covered[part - letcase->domain->parts.items] : NULL;
    return covered && !*covered ? covered : NULL;
}

// Takes the `;` before another case, if that is this letcase's. One that nobody needs goes to the innermost
// letcase that is unfinished.
static bool accept_next_case(Reader *reader, const OpenLetcase *letcase) {
    Scanner ahead = *reader->scanner;
    const Symbol *label = scanner_accept(&ahead, ";") ? scanner_name(&ahead) : NULL;
    if (!label || !scanner_sees(&ahead, "=>") || (letcase->domain && !letcase->missing && letcase->outer))
        return false;
    const OpenLetcase *taker = letcase;
    while (taker && !find_vacancy(reader->loader, taker, label))
        taker = taker->outer;
    return (!taker || taker == letcase) && scanner_accept(reader->scanner, ";");
}

// D => expression; ...
static void read_cases(Reader *reader, Phrase *phrase, const OpenLetcase *outer) {
    const Loader *loader = reader->loader;
    const Symbol *name = phrase->declarations.items->domain.symbol;
    const MelaDomain *domain = name ? mela_find_domain(loader, name) : NULL;
    OpenLetcase letcase = {.outer = outer};
    if (domain && domain->kind == MELA_UNION)
        letcase = (OpenLetcase){outer, domain, ARENA_ARRAY(loader->arena, bool, domain->parts.count),
                                domain->parts.count};
    do {
        Phrase *arm = begin_phrase(reader, PHRASE_CASE, scanner_here(reader->scanner));
        arm->name = mela_read_name(reader->scanner, "a case, as in `Int => ...`");
        scanner_expect(reader->scanner, "=>");
        bool *vacancy = find_vacancy(loader, &letcase, arm->name.symbol);
        if (vacancy) {
            *vacancy = true;
            letcase.missing--;
        }
        add_operand(reader, arm, read_expression(reader, letcase.missing ? &letcase : outer));
        add_operand(reader, phrase, end_phrase(reader, arm));
    } while (accept_next_case(reader, &letcase));
}

// `open` is the nearest unfinished letcase whose case ends where this expression does.
static Phrase *read_expression(Reader *reader, const OpenLetcase *open) {
    Scanner *scanner = reader->scanner;
    context_guard_depth(scanner->context, scanner_here(scanner));
    if (!sees_structure(scanner))
        return read_operators(reader, NOTATION_DISJUNCTION);
    Phrase *phrase = begin_phrase(reader, PHRASE_IF, scanner_here(scanner));
    if (scanner_accept(scanner, "letcase")) {
        phrase->kind = PHRASE_LETCASE;
        read_binding(reader, phrase);
        scanner_expect(scanner, "in");
        read_cases(reader, phrase, open);
        return end_phrase(reader, phrase);
    }
    if (scanner_accept(scanner, "if")) {
        add_operand(reader, phrase, read_expression(reader, NULL));
        scanner_expect(scanner, "then");
        add_operand(reader, phrase, read_expression(reader, NULL));
        scanner_expect(scanner, "else");
    } else {
        phrase->kind = symbol_is(scanner_name(scanner), "let") ? PHRASE_LET : PHRASE_LETREC;
        do
            read_binding(reader, phrase);
        while (scanner_accept(scanner, ";") && !scanner_sees(scanner, "in"));
        if (!scanner_accept(scanner, "in"))
            scanner_expected(scanner, "`;` or `in`");
    }
    add_operand(reader, phrase, read_expression(reader, open));
    return end_phrase(reader, phrase);
}

Phrase *mela_read_expression(const Loader *loader, Scanner *scanner) {
    return read_expression(&(Reader){loader, scanner}, NULL);
}
