// Reads SDF3 modules, section by section. Nothing ends a production but the start of the next, so the reader
// looks ahead for `Sort =`. Template options are applied last: they may follow what they affect.
#include <ctype.h>

#include "base/hash.h"
#include "syntax/reader.h"

typedef VECTOR(ElementVector) Lookaheads;

typedef struct ModuleReader {
    SdfReader sdf;
    ProductionVector productions;
    ProductionVector spelled_out; // in priorities
    Text tokenize;
    Lookaheads keyword_lookaheads;
    ProductionVector keyword_productions; // `ID = keyword {reject}`
    ElementVector keywords;
} ModuleReader;

static void refuse(Scanner *scanner, Span span, const char *what) {
    scanner_error(scanner, span, "%s not supported", what);
}

static Associativity associativity_named(const Symbol *name) {
    if (symbol_is(name, "left") || symbol_is(name, "assoc"))
        return ASSOCIATES_LEFT;
    if (symbol_is(name, "non-assoc") || symbol_is(name, "non-nested"))
        return ASSOCIATES_NOT;
    return symbol_is(name, "right") ? ASSOCIATES_RIGHT : ASSOCIATIVITY_UNSAID;
}

// arguments = "(" anything, with its brackets balanced ")"
static void skip_arguments(ModuleReader *reader) {
    Scanner *scanner = &reader->sdf.scanner;
    for (uint32_t depth = scanner_accept(scanner, "("); depth && !scanner_at_end(scanner);) {
        char next = scanner_peek(scanner, 0);
        depth += (next == '(') - (next == ')');
        if (next == '"')
            sdf_read_word(&reader->sdf);
        else
            scanner_advance(scanner, 1);
    }
}

static const struct {
    const char *name;
    unsigned attribute;
} ATTRIBUTES[] = {{"bracket", ATTRIBUTE_BRACKET},
                  {"reject", ATTRIBUTE_REJECT},
                  {"prefer", ATTRIBUTE_PREFER},
                  {"avoid", ATTRIBUTE_AVOID},
                  {"longest-match", ATTRIBUTE_LONGEST_MATCH},
                  {"case-insensitive", ATTRIBUTE_CASE_INSENSITIVE},
                  {"recover", ATTRIBUTE_RECOVER},
                  {"completion", ATTRIBUTE_RECOVER},
                  {"left", 0},
                  {"right", 0},
                  {"assoc", 0},
                  {"non-assoc", 0},
                  {"non-nested", 0}};

// SDF3 lets other tools have attributes of their own, so only a near miss is suspect.
static unsigned attribute_named(Context *context, const Symbol *name, Span span) {
    Suggestion suggestion = {.wanted = name->string};
    for (size_t i = 0; i < COUNT_OF(ATTRIBUTES); i++)
        if (symbol_is(name, ATTRIBUTES[i].name))
            return ATTRIBUTES[i].attribute;
    for (size_t i = 0; i < COUNT_OF(ATTRIBUTES); i++)
        suggestion_offer(&suggestion, ATTRIBUTES[i].name);
    if (suggestion.best)
        report_warning(context, span, "the attribute `%s` has no effect; did you mean `%s`?", name->string,
                       suggestion.best);
    return 0;
}

// attribute = "cons" "(" literal ")" | name arguments?
static void read_attribute(ModuleReader *reader, Production *production) {
    Scanner *scanner = &reader->sdf.scanner;
    Span span = scanner_here(scanner);
    const Symbol *name = scanner_name(scanner);
    if (!name) {
        scanner_expected(scanner, "an attribute");
    } else if (symbol_is(name, "layout")) {
        refuse(scanner, span, "layout constraints are");
    } else if (symbol_is(name, "shortest-match")) {
        refuse(scanner, span, "`shortest-match` is");
    } else if (symbol_is(name, "cons") && scanner_accept(scanner, "(")) {
        production->constructor = sdf_read_word(&reader->sdf)->text;
        scanner_expect(scanner, ")");
    } else {
        production->attributes |= attribute_named(scanner->context, name, span);
        if (associativity_named(name))
            production->associativity = associativity_named(name);
        skip_arguments(reader);
    }
}

// attributes = ("{" (attribute ("," attribute)*)? "}")?
static void read_attributes(ModuleReader *reader, Production *production) {
    Scanner *scanner = &reader->sdf.scanner;
    if (!sdf_sees_attributes(scanner))
        return;
    for (const char *mark = "{"; scanner_accept(scanner, mark) && !scanner_sees(scanner, "}"); mark = ",")
        read_attribute(reader, production);
    scanner_expect(scanner, "}");
}

// head = word ("." constructor)?
static Production *read_head(ModuleReader *reader, bool is_lexical) {
    Scanner *scanner = &reader->sdf.scanner;
    Production *production = ARENA_NEW(reader->sdf.grammar->arena, Production);
    production->is_lexical = is_lexical;
    production->result = sdf_read_word(&reader->sdf);
    Scanner ahead = *scanner;
    if (scanner_accept(&ahead, ".") && !scanner_sees(&ahead, ">")) {
        *scanner = ahead;
        production->constructor =
            scanner_sees(scanner, "\"") ? scanner_string(scanner) : scanner_name(scanner);
        if (!production->constructor)
            scanner_expected(scanner, "the name of a constructor");
    }
    production->span = scanner_since(scanner, production->result->span.start);
    return production;
}

static bool sees_head(ModuleReader *reader) {
    SdfReader ahead = reader->sdf;
    char next = scanner_peek(&ahead.scanner, 0);
    if (strchr("[~({", next))
        return false;
    sdf_read_word(&ahead);
    if (ahead.scanner.failed)
        reader->sdf = ahead;
    return ahead.scanner.failed || scanner_sees(&ahead.scanner, "=") ||
           (scanner_accept(&ahead.scanner, ".") && !scanner_sees(&ahead.scanner, ">"));
}

// body = "=" (template | element*) attributes
static void read_body(ModuleReader *reader, Production *production) {
    Scanner *scanner = &reader->sdf.scanner;
    scanner_expect(scanner, "=");
    production->is_template =
        production->is_lexical ? scanner_sees(scanner, "<") : sdf_sees_template(scanner);
    if (production->is_template)
        production->elements = sdf_read_template(&reader->sdf);
    while (!production->is_template && sdf_sees_element(scanner) && !sees_head(reader)) {
        Element *element = sdf_read_element(&reader->sdf);
        if (!grammar_is_literal(element) || element->text->length)
            VECTOR_PUSH(reader->sdf.grammar->arena, &production->elements, element);
    }
    read_attributes(reader, production);
    production->span = scanner_since(scanner, production->span.start);
}

// production = head body
static void read_production(ModuleReader *reader, bool is_lexical) {
    Scanner *scanner = &reader->sdf.scanner;
    if (!sdf_sees_element(scanner))
        scanner_expected(scanner, "a production, such as `Sort.Constructor = ...`");
    Production *production = read_head(reader, is_lexical);
    production->is_lexical |= grammar_is_literal(production->result);
    read_body(reader, production);
    if (!(production->attributes & ATTRIBUTE_RECOVER))
        VECTOR_PUSH(reader->sdf.grammar->arena, &reader->productions, production);
}

// lookaheads = lookahead ("|" lookahead)*
// lookahead = class ("." class)*
static Lookaheads read_lookaheads(ModuleReader *reader) {
    Arena *arena = reader->sdf.grammar->arena;
    Lookaheads lookaheads = {0};
    do {
        ElementVector classes = {0};
        do
            VECTOR_PUSH(arena, &classes, sdf_read_class(&reader->sdf));
        while (scanner_accept(&reader->sdf.scanner, "."));
        VECTOR_PUSH(arena, &lookaheads, classes);
    } while (scanner_accept(&reader->sdf.scanner, "|"));
    return lookaheads;
}

static void restrict_all(Grammar *grammar, ElementVector subjects, Lookaheads lookaheads, bool is_lexical) {
    FOR_EACH (subject, &subjects)
        FOR_EACH (lookahead, &lookaheads)
            VECTOR_PUSH(grammar->arena, &grammar->restrictions,
                        (Restriction){*subject, *lookahead, is_lexical});
}

// restriction = element+ "-/-" lookaheads
static void read_restriction(ModuleReader *reader, bool is_lexical) {
    ElementVector subjects = {0};
    do
        VECTOR_PUSH(reader->sdf.grammar->arena, &subjects, sdf_read_element(&reader->sdf));
    while (sdf_sees_element(&reader->sdf.scanner));
    scanner_expect(&reader->sdf.scanner, "-/-");
    restrict_all(reader->sdf.grammar, subjects, read_lookaheads(reader), is_lexical);
}

// reference = head body?
static void read_reference(ModuleReader *reader, PriorityGroup *group, bool is_lexical) {
    Arena *arena = reader->sdf.grammar->arena;
    Production *pattern = read_head(reader, is_lexical);
    bool is_spelled_out = scanner_sees(&reader->sdf.scanner, "=");
    if (is_spelled_out) {
        read_body(reader, pattern);
        VECTOR_PUSH(arena, &reader->spelled_out, pattern);
    } else if (!pattern->constructor) {
        scanner_error(&reader->sdf.scanner, pattern->span, "name a production here, as `Sort.Constructor`");
    }
    VECTOR_PUSH(arena, &group->members, (ProductionReference){pattern, is_spelled_out});
}

// members = reference | "{" (associativity ":")? reference* "}"
static PriorityGroup read_members(ModuleReader *reader, bool is_lexical) {
    Scanner *scanner = &reader->sdf.scanner;
    PriorityGroup group = {0};
    if (!scanner_accept(scanner, "{")) {
        read_reference(reader, &group, is_lexical);
        return group;
    }
    Scanner ahead = *scanner;
    const Symbol *name = scanner_name(&ahead);
    if (name && scanner_accept(&ahead, ":")) {
        group.associativity = associativity_named(name);
        if (group.associativity)
            *scanner = ahead;
        else
            scanner_expected(scanner, "`left`, `right` or `non-assoc`");
    }
    while (sdf_sees_element(scanner))
        read_reference(reader, &group, is_lexical);
    scanner_expect(scanner, "}");
    return group;
}

// group = members ("<" number ("," number)* ">")? "."?
static PriorityGroup read_group(ModuleReader *reader, bool is_lexical) {
    Scanner *scanner = &reader->sdf.scanner;
    PriorityGroup group = read_members(reader, is_lexical);
    for (const char *mark = "<"; scanner_accept(scanner, mark); mark = ",") {
        int64_t position = 0;
        if (!scanner_integer(scanner, &position) || position < 0 || position > UINT32_MAX)
            scanner_expected(scanner, "the position of a symbol");
        VECTOR_PUSH(reader->sdf.grammar->arena, &group.arguments, (uint32_t)position);
    }
    if (group.arguments.count)
        scanner_expect(scanner, ">");
    group.is_transitive = !scanner_accept(scanner, ".");
    return group;
}

// priority = (group (">" group)* | group associativity group) ","?
static void read_priority(ModuleReader *reader, bool is_lexical) {
    Scanner *scanner = &reader->sdf.scanner;
    Grammar *grammar = reader->sdf.grammar;
    PriorityChain chain = {0};
    do
        VECTOR_PUSH(grammar->arena, &chain, read_group(reader, is_lexical));
    while (scanner_accept(scanner, ">"));
    Scanner ahead = *scanner;
    const Symbol *name = scanner_name(&ahead);
    if (chain.count == 1 && name && associativity_named(name)) {
        *scanner = ahead;
        PriorityGroup other = read_members(reader, is_lexical);
        chain.items[0].associativity = associativity_named(name);
        FOR_EACH (member, &other.members)
            VECTOR_PUSH(grammar->arena, &chain.items[0].members, *member);
    }
    if (!scanner_accept(scanner, ",") && !sdf_sees_section(scanner))
        scanner_expected(scanner, "`>`, or `,` before another priority");
    VECTOR_PUSH(grammar->arena, &grammar->priorities, chain);
}

// declaration = name attributes
static void read_sort(ModuleReader *reader, bool is_lexical) {
    Production *ignored = read_head(reader, is_lexical);
    grammar_add_sort(reader->sdf.grammar, ignored->result->key)->is_declared = true;
    read_attributes(reader, ignored);
}

static void read_start_symbol(ModuleReader *reader, bool is_lexical) {
    Grammar *grammar = reader->sdf.grammar;
    VECTOR_PUSH(grammar->arena, &grammar->start_symbols, sdf_read_element(&reader->sdf));
    grammar->has_context_free_start |= !is_lexical;
}

// option = "tokenize" ":" literal | "newlines" ":" name | "keyword" "-/-" lookaheads
//        | head "=" "keyword" attributes
static void read_option(ModuleReader *reader) {
    Scanner *scanner = &reader->sdf.scanner;
    if (scanner_accept(scanner, "tokenize")) {
        scanner_expect(scanner, ":");
        reader->tokenize = symbol_text(sdf_read_word(&reader->sdf)->text);
    } else if (scanner_accept(scanner, "newlines")) {
        scanner_expect(scanner, ":");
        sdf_read_word(&reader->sdf);
    } else if (scanner_accept(scanner, "keyword")) {
        scanner_expect(scanner, "-/-");
        reader->keyword_lookaheads = read_lookaheads(reader);
    } else {
        Production *production = read_head(reader, false);
        scanner_expect(scanner, "=");
        scanner_expect(scanner, "keyword");
        read_attributes(reader, production);
        VECTOR_PUSH(reader->sdf.grammar->arena, &reader->keyword_productions, production);
    }
}

// imports = ("imports" module*)*
static void read_imports(Grammar *grammar, const Module *module, Scanner *scanner) {
    while (scanner_accept(scanner, "imports"))
        while (!sdf_sees_section(scanner))
            module_read_import(&grammar->modules, module, scanner);
}

// section = imports | "template" "options" option* | "templates" production*
//         | ("lexical" | "context-free")? ("syntax" | "sorts" | ...) entry*
static void read_section(ModuleReader *reader, const Module *module) {
    static const struct {
        const char *word;
        void (*read_entry)(ModuleReader *, bool is_lexical);
    } SECTIONS[] = {{"syntax", read_production},
                    {"templates", read_production},
                    {"sorts", read_sort},
                    {"start-symbols", read_start_symbol},
                    {"restrictions", read_restriction},
                    {"priorities", read_priority}};
    Scanner *scanner = &reader->sdf.scanner;
    if (scanner_sees(scanner, "imports")) {
        read_imports(reader->sdf.grammar, module, scanner);
        return;
    }
    if (scanner_accept(scanner, "template") && scanner_expect(scanner, "options")) {
        while (!sdf_sees_section(scanner))
            read_option(reader);
        return;
    }
    if (scanner_sees(scanner, "syntax"))
        refuse(scanner, scanner_here(scanner),
               "kernel syntax (`syntax` without `lexical` or `context-free`) is");
    if (scanner_sees(scanner, "signature"))
        refuse(scanner, scanner_here(scanner), "a `signature` section in a grammar is");
    bool is_lexical = scanner_accept(scanner, "lexical");
    bool has_level = is_lexical || scanner_accept(scanner, "context-free");
    for (size_t i = 0; i < COUNT_OF(SECTIONS); i++)
        if (scanner_accept(scanner, SECTIONS[i].word)) {
            while (!sdf_sees_section(scanner))
                SECTIONS[i].read_entry(reader, is_lexical);
            return;
        }
    scanner_expected(scanner, has_level ? "`syntax`, `sorts`, `start-symbols`, `restrictions` or `priorities`"
                                        : "a section, such as `context-free syntax`");
}

static void ignore_case(const Grammar *grammar, Element *element) {
    FOR_EACH (part, &element->parts)
        ignore_case(grammar, *part);
    if (element->kind == ELEMENT_LITERAL)
        element->kind = ELEMENT_CASELESS;
    *element = *grammar_element(grammar, *element);
}

static void finish_production(const ModuleReader *reader, Production *production) {
    if (production->is_template)
        sdf_tokenize(reader->sdf.grammar, &production->elements, reader->tokenize);
    if (production->attributes & ATTRIBUTE_CASE_INSENSITIVE)
        FOR_EACH (element, &production->elements)
            ignore_case(reader->sdf.grammar, *element);
}

static uint32_t last_character(const Symbol *text) {
    uint32_t character = 0;
    for (uint32_t at = 0; at < text->length;)
        at += utf8_decode(text->string + at, &character);
    return character;
}

// A keyword is a literal that ends in a letter or a digit. Beyond ASCII, the letters are those that may not
// follow one.
static bool is_keyword(const Element *literal, Lookaheads lookaheads) {
    uint32_t last = last_character(literal->text);
    if (last < 0x80)
        return isalnum((int)last);
    FOR_EACH (lookahead, &lookaheads)
        if (charset_contains(lookahead->items[0]->characters, last))
            return true;
    return false;
}

static void find_keywords(ModuleReader *reader, ElementVector elements, Lookaheads lookaheads) {
    FOR_EACH (entry, &elements) {
        if (grammar_is_literal(*entry) && is_keyword(*entry, lookaheads))
            VECTOR_PUSH(reader->sdf.grammar->arena, &reader->keywords, *entry);
        find_keywords(reader, (*entry)->parts, lookaheads);
    }
}

// module = "module" name imports section*
static void open_modules(Grammar *grammar) {
    while (grammar->unread.count < grammar->modules.modules.count) {
        Module *module = grammar->modules.modules.items[grammar->unread.count];
        Scanner scanner = scanner_start(grammar->context, module->source, STATUS_DEFINITION, "-");
        scanner_add_line_comment(&scanner, "%%");
        uint32_t start = scanner.offset;
        module_read_header(&grammar->modules, module, &scanner);
        if (!grammar->unread.count)
            grammar->name = scanner_since(&scanner, start);
        grammar->hash = hash_bytes(grammar->hash, module->source->bytes, module->source->length);
        read_imports(grammar, module, &scanner);
        VECTOR_PUSH(grammar->arena, &grammar->unread, scanner);
    }
}

Grammar *grammar_open(Context *context, Arena *arena, const Source *source, const SearchPath *search_path) {
    Grammar *grammar = ARENA_NEW(arena, Grammar);
    *grammar = (Grammar){context, arena,
                         .modules = {.context = context, .extension = ".sdf3", .search_path = search_path}};
    uint32_t errors_before = context->error_count;
    if (!module_set_start(&grammar->modules, source))
        return NULL;
    open_modules(grammar);
    return context->error_count == errors_before ? grammar : NULL;
}

static ModuleReader read_module(Grammar *grammar, uint32_t index) {
    ModuleReader reader = {.sdf = {.grammar = grammar, .scanner = grammar->unread.items[index]},
                           .tokenize = text_of("()")};
    while (!scanner_at_end(&reader.sdf.scanner))
        read_section(&reader, grammar->modules.modules.items[index]);
    open_modules(grammar);
    FOR_EACH (production, &reader.spelled_out)
        finish_production(&reader, *production);
    FOR_EACH (production, &reader.productions) {
        finish_production(&reader, *production);
        grammar_add_production(grammar, *production);
        if (!(*production)->is_lexical)
            find_keywords(&reader, (*production)->elements, reader.keyword_lookaheads);
    }
    return reader;
}

static void apply_keyword_options(const ModuleReader *reader, ElementVector keywords) {
    Grammar *grammar = reader->sdf.grammar;
    restrict_all(grammar, keywords, reader->keyword_lookaheads, true);
    FOR_EACH (pattern, &reader->keyword_productions)
        FOR_EACH (keyword, &keywords) {
            Production *production = arena_copy(grammar->arena, *pattern, sizeof(Production));
            VECTOR_PUSH(grammar->arena, &production->elements, *keyword);
            grammar_add_production(grammar, production);
        }
}

bool grammar_read(Grammar *grammar) {
    if (grammar->is_read)
        return true;
    Arena *arena = grammar->arena;
    uint32_t errors_before = grammar->context->error_count;
    VECTOR(ModuleReader) readers = {0};
    ElementVector all_keywords = {0};
    bool options_have_effect = false;
    for (uint32_t i = 0; i < grammar->unread.count; i++) {
        ModuleReader reader = read_module(grammar, i);
        VECTOR_PUSH(arena, &readers, reader);
        FOR_EACH (keyword, &reader.keywords)
            VECTOR_PUSH(arena, &all_keywords, *keyword);
        options_have_effect |=
            reader.keywords.count && (reader.keyword_lookaheads.count || reader.keyword_productions.count);
    }
    // Options hold for their own module. Where that would leave them all idle, they are meant for the whole.
    FOR_EACH (reader, &readers)
        apply_keyword_options(reader, options_have_effect ? reader->keywords : all_keywords);
    return grammar->is_read = grammar->context->error_count == errors_before;
}
