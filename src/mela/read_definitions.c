// Reads a module: its imports, its domains, and its functions as far as finding where each body is.
#include "mela/loader.h"

// Whether a name comes next, and then the token.
static bool sees_name_before(const Scanner *scanner, const char *token) {
    Scanner ahead = *scanner;
    return scanner_name(&ahead) && scanner_sees(&ahead, token);
}

// A word is no keyword where it starts a definition.
static bool accept_word(Scanner *scanner, const char *word) {
    return !sees_name_before(scanner, "=") && !mela_sees_heading(scanner) && scanner_accept(scanner, word);
}

static bool accept_times(Scanner *scanner) {
    return accept_word(scanner, "x") || scanner_accept(scanner, "×");
}

static bool accept_arrow(Scanner *scanner) {
    return scanner_accept(scanner, "->") || scanner_accept(scanner, "→");
}

static void read_mention(Scanner *scanner, DomainText *text) {
    if (scanner_sees(scanner, "{") || scanner_sees(scanner, "("))
        scanner_error(scanner, scanner_here(scanner),
                      "a domain is made of named domains only; give this one a definition of its own");
    VECTOR_PUSH(scanner->context->arena, &text->mentions, mela_read_name(scanner, "a domain"));
}

static void add_part(const Scanner *scanner, MelaDomain *domain, Name name) {
    VECTOR_PUSH(scanner->context->arena, &domain->parts, (MelaPart){.name = name.symbol, .span = name.span});
}

static void read_unnamed_part(Scanner *scanner, DomainText *text) {
    read_mention(scanner, text);
    add_part(scanner, text->domain, (Name){.span = VECTOR_LAST(&text->mentions).span});
}

// constant, ... }
static void read_constants(Scanner *scanner, MelaDomain *domain) {
    do {
        Span span = scanner_here(scanner);
        const Symbol *constant = scanner_name(scanner);
        if (!constant)
            scanner_expected(scanner, "a constant");
        add_part(scanner, domain, (Name){constant, span});
    } while (scanner_accept(scanner, ","));
    scanner_expect(scanner, "}");
}

// D: projector x ...
static void read_factors(Scanner *scanner, DomainText *text) {
    do {
        read_mention(scanner, text);
        if (!scanner_accept(scanner, ":"))
            scanner_expected(scanner, "`:` and the factor's projector");
        add_part(scanner, text->domain, mela_read_name(scanner, "a projector"));
    } while (accept_times(scanner));
}

// D x ... -> D, with `()` or nothing for no parameters
static void read_function_space(Scanner *scanner, DomainText *text) {
    Scanner ahead = *scanner;
    if (scanner_accept(&ahead, "(") && scanner_accept(&ahead, ")"))
        *scanner = ahead;
    else if (!scanner_sees(scanner, "->") && !scanner_sees(scanner, "→"))
        do
            read_unnamed_part(scanner, text);
        while (accept_times(scanner));
    if (!accept_arrow(scanner) && !scanner->failed)
        scanner_error(
            scanner, span_join(text->domain->span, scanner_since(scanner, 0)), "%s",
            text->mentions.count == 1
                ? "a domain cannot just be another; make it a product of one factor, as in `A = B: b`"
                : "a product needs projectors, as in `A: a x B: b`, and a function space needs `->`");
    read_mention(scanner, text);
    text->domain->shown = context_symbol(scanner->context, MELA_FUNCTION_SHOWN);
}

static MelaDomainKind read_composition(Scanner *scanner, DomainText *text) {
    if (scanner_accept(scanner, "{")) {
        read_constants(scanner, text->domain);
        return MELA_ENUMERATION;
    }
    if (sees_name_before(scanner, ":")) {
        read_factors(scanner, text);
        return MELA_PRODUCT;
    }
    if (sees_name_before(scanner, "*")) {
        read_unnamed_part(scanner, text);
        scanner_expect(scanner, "*");
        return MELA_LIST;
    }
    Scanner ahead = *scanner;
    if (scanner_accept(&ahead, "store") && scanner_name(&ahead) && accept_arrow(&ahead)) {
        scanner_accept(scanner, "store");
        read_function_space(scanner, text);
        text->domain->shown = context_symbol(scanner->context, "<store>");
        return MELA_STORE;
    }
    if (!sees_name_before(scanner, "+")) {
        read_function_space(scanner, text);
        return MELA_FUNCTION_SPACE;
    }
    do
        read_unnamed_part(scanner, text);
    while (scanner_accept(scanner, "+"));
    return MELA_UNION;
}

// D = composition [shown "text"]
static void read_domain(Loader *loader, Scanner *scanner, bool is_syntactic) {
    Name name = mela_read_name(scanner, "a domain");
    scanner_expect(scanner, "=");
    MelaDomain *domain = mela_add_domain(loader->arena, loader->program, MELA_UNION, name.symbol, name.span);
    DomainText text = {.domain = domain};
    domain->is_syntactic = is_syntactic;
    domain->kind = read_composition(scanner, &text);
    Span next = scanner_here(scanner);
    if (accept_times(scanner) || accept_arrow(scanner) || scanner_accept(scanner, "+") ||
        scanner_accept(scanner, "*"))
        scanner_error(scanner, next, "a domain is composed in one way only; give a part of `%s` its own name",
                      name.symbol->string);
    if (accept_word(scanner, "shown")) {
        domain->shown = scanner_string(scanner);
        if (!domain->shown)
            scanner_expected(scanner, "a string");
    }
    VECTOR_PUSH(loader->arena, &loader->domain_texts, text);
}

// f (D: v; ...): D <= expression
static void read_function(Loader *loader, Scanner *scanner) {
    FunctionText text = {.name = mela_read_name(scanner, "a function")};
    text.parameters = mela_read_parameters(scanner);
    if (!scanner_accept(scanner, ":"))
        scanner_expected(scanner, "`:` and the domain of the result");
    text.result = mela_read_name(scanner, "a domain");
    scanner_expect(scanner, "<=");
    text.body = *scanner;
    mela_read_expression(loader, scanner);
    VECTOR_PUSH(loader->arena, &loader->function_texts, text);
}

static bool sees_part_or_definition(const Scanner *scanner) {
    return sees_name_before(scanner, "dom") || module_sees_word(scanner, "functions") ||
           module_sees_word(scanner, "imports") || sees_name_before(scanner, "=") ||
           sees_name_before(scanner, "(") || scanner_at_end(scanner);
}

// The paper's figures leave out the headings of the parts, so a domain is semantic unless it is in `synt
// dom`.
bool mela_read_module(Loader *loader, ModuleSet *set, Module *module) {
    Scanner scanner = scanner_start(loader->context, module->source, loader->blame, "'");
    Scanner ahead = scanner;
    if (accept_word(&ahead, "module"))
        module_read_header(set, module, &scanner);
    bool has_imports = true;
    while (accept_word(&scanner, "imports"))
        do
            has_imports &= module_read_import(set, module, &scanner);
        while (!sees_part_or_definition(&scanner));

    bool is_syntactic = false;
    while (!scanner_at_end(&scanner)) {
        if (sees_name_before(&scanner, "=")) {
            read_domain(loader, &scanner, is_syntactic);
        } else if (sees_name_before(&scanner, "(")) {
            read_function(loader, &scanner);
        } else {
            is_syntactic = scanner_accept(&scanner, "synt");
            if (is_syntactic || scanner_accept(&scanner, "sem"))
                scanner_expect(&scanner, "dom");
            else if (!scanner_accept(&scanner, "functions"))
                scanner_expected(&scanner, "a definition, `synt dom`, `sem dom` or `functions`");
        }
    }
    return has_imports && !scanner.failed;
}
