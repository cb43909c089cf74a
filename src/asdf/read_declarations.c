// The sections of a module, all but their equations. Mentioning a sort imports the modules named after it.
#include "asdf/reader.h"

static void import_modules_of(Reader *reader, const Symbol *sort, Span span) {
    Asdf *asdf = reader->asdf;
    Declarations *declarations = reader->declarations;
    const Symbol *root = context_symbol(asdf->context, reader->module->root);
    if (reader->scanner.failed ||
        map_entry(asdf->arena, &declarations->tried, map_pair(root->id, sort->id))->number++)
        return;
    const char *names[] = {sort->string, string_format(asdf->arena, "Data/%s", sort->string)};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        module_import_if_found(&declarations->modules, reader->module, names[i], span);
}

static void import_modules_of_word(Reader *reader, const Lexeme *word) {
    import_modules_of(reader, asdf_capitalise(reader->asdf, word->text, true), word->span);
}

static Field read_repeated_sort(Reader *reader) {
    const Lexeme *name = reader_expect_kind(reader, LEXEME_CAPITALISED, "a sort, with a capital letter");
    if (strchr(name->text->string, '\''))
        READER_ERROR(reader, name->span, "only a variable in an equation can have a prime");
    import_modules_of(reader, name->text, name->span);
    return (Field){asdf_mention_sort(reader->asdf, name->text, name->span), name->repeat, .span = name->span};
}

static AsdfSort *read_sort(Reader *reader) {
    Field field = read_repeated_sort(reader);
    if (field.repeat)
        READER_ERROR(reader, field.span, "a list can stand only among the arguments of a construct");
    return field.sort;
}

static void read_sort_word(Reader *reader, DataType *type) {
    if (!reader_sees_kind(reader, LEXEME_NAME) && !reader_sees_kind(reader, LEXEME_CAPITALISED))
        reader_expected(reader, "a sort of data, such as `val`");
    const Lexeme *word = reader_take(reader);
    if (word->repeat || reader_sees(reader, "*") || reader_sees(reader, "+"))
        READER_ERROR(reader, word->span, "for any number of data, write `data`");
    import_modules_of_word(reader, word);
    VECTOR_PUSH(reader->asdf->arena, &type->sorts,
                (SortWord){asdf_in_small_letters(reader->asdf, word->text), .span = word->span});
}

// data-type = word | "(" (word ("," word)*)? ")"
static const DataType *read_data_type(Reader *reader, Span start) {
    DataType *type = ARENA_NEW(reader->asdf->arena, DataType);
    if (!reader_accept(reader, "(")) {
        read_sort_word(reader, type);
    } else if (!reader_accept(reader, ")")) {
        do
            read_sort_word(reader, type);
        while (reader_accept(reader, ","));
        reader_expect(reader, ")");
    }
    type->span = reader_since(reader, start);
    VECTOR_PUSH(reader->asdf->arena, &reader->declarations->types, type);
    return type;
}

// action-type = ("&" ("using" | "giving") data-type)*
static ActionType read_action_type(Reader *reader) {
    ActionType type = {0};
    while (reader_accept(reader, "&")) {
        Span start = reader_peek(reader, 0)->span;
        if (reader_accept(reader, "using"))
            type.using = read_data_type(reader, start);
        else if (reader_accept(reader, "giving"))
            type.giving = read_data_type(reader, start);
        else
            reader_expected(reader, "`using` or `giving`");
    }
    return type;
}

// field = (selector ":")? (Sort ("*" | "+")? | "Action" action-type)
static Field read_field(Reader *reader) {
    const Symbol *selector = NULL;
    if (reader_sees_kind(reader, LEXEME_NAME) && lexeme_is(reader_peek(reader, 1), ":")) {
        selector = reader_take(reader)->text;
        reader_take(reader);
    }
    Field field = read_repeated_sort(reader);
    field.selector = selector;
    if (symbol_is(field.sort->name, "Action"))
        field.type = read_action_type(reader);
    return field;
}

static Fields read_fields(Reader *reader) {
    Fields fields = {0};
    do
        VECTOR_PUSH(reader->asdf->arena, &fields, read_field(reader));
    while (reader_accept(reader, ","));
    return fields;
}

// alternative = Sort | name ("(" (field ("," field)*)? ")")?
static void read_alternative(Reader *reader, AsdfSort *sort) {
    Span start = reader_peek(reader, 0)->span;
    Alternative alternative = {.sort = sort};
    if (reader_sees_kind(reader, LEXEME_CAPITALISED)) {
        alternative.injected = read_sort(reader);
    } else {
        const Lexeme *name = reader_expect_kind(reader, LEXEME_NAME, "a sort or a constructor");
        alternative.construct = asdf_new_construct(reader->asdf, name->text, start, sort);
        if (reader_accept(reader, "(") && !reader_accept(reader, ")")) {
            alternative.construct->fields = read_fields(reader);
            reader_expect(reader, ")");
        }
        alternative.construct->span = reader_since(reader, start);
    }
    alternative.span = reader_since(reader, start);
    VECTOR_PUSH(reader->asdf->arena, &reader->declarations->alternatives, alternative);
}

// `Sort ::= val` lets the paper write `the val`, which here every sort allows.
static void read_sort_words(Reader *reader) {
    Asdf *asdf = reader->asdf;
    do {
        const Lexeme *word = reader_expect_kind(reader, LEXEME_NAME, "a sort's name in small letters");
        AsdfSort *sort = map_get(&asdf->sorts_by_word, map_key(word->text));
        if (!sort)
            sort = asdf_mention_sort(asdf, asdf_capitalise(asdf, word->text, true), word->span);
        sort->is_declared = true;
        import_modules_of_word(reader, word);
    } while (reader_accept(reader, "|"));
}

// Likewise `PrefixDataOp ::= invert` names an operation that is built in.
static void read_operations(Reader *reader) {
    do {
        const Lexeme *name = reader_expect_kind(reader, LEXEME_NAME, "the name of an operation");
        Word word = asdf_word_spelt(reader->asdf, name->text);
        if ((word == NO_WORD || WORDS[word].class != CLASS_OPERATION) &&
            asdf_primitive(reader->asdf, name->text) == PRIMITIVE_COUNT)
            READER_ERROR(reader, name->span,
                         "`%s` is no operation of Action Notation and no primitive; a module can add only "
                         "constructors and their selectors",
                         name->text->string);
    } while (reader_accept(reader, "|"));
}

// production = Sort "::=" alternative ("|" alternative)*
static void read_production(Reader *reader, bool is_syntax) {
    bool is_words = reader_accept(reader, "Sort");
    if (is_words || reader_accept(reader, "PrefixDataOp")) {
        reader_expect(reader, "::=");
        (is_words ? read_sort_words : read_operations)(reader);
        return;
    }
    AsdfSort *sort = read_sort(reader);
    sort->is_declared = true;
    sort->is_syntax |= is_syntax;
    reader_expect(reader, "::=");
    do
        read_alternative(reader, sort);
    while (reader_accept(reader, "|"));
}

// declaration = production | Variable ":" Sort | constant ":" Sort
static void read_declaration(Reader *reader, bool is_syntax) {
    Asdf *asdf = reader->asdf;
    const Lexeme *name = reader_peek(reader, 0);
    if (name->kind > LEXEME_CAPITALISED || !lexeme_is(reader_peek(reader, 1), ":")) {
        read_production(reader, is_syntax);
        return;
    }
    reader->next += 2;
    AsdfSort *sort = read_sort(reader);
    sort->is_declared |= name->kind == LEXEME_NAME;
    if (name->kind == LEXEME_NAME)
        VECTOR_PUSH(asdf->arena, &reader->declarations->alternatives,
                    (Alternative){sort, name->span,
                                  .construct = asdf_new_construct(asdf, name->text, name->span, sort)});
    else if (name->repeat || strchr(name->text->string, '\''))
        READER_ERROR(reader, name->span, "declare the plain variable, which brings its primes and lists");
    else
        VECTOR_PUSH(asdf->arena, &asdf->variables, (SortVariable){name->text, name->span, sort});
}

static bool same_parameters(const SemanticFunction *a, const SemanticFunction *b) {
    bool is_same = a->parameters.count == b->parameters.count;
    for (uint32_t i = 0; is_same && i < a->parameters.count; i++)
        is_same = a->parameters.items[i].sort == b->parameters.items[i].sort &&
                  a->parameters.items[i].repeat == b->parameters.items[i].repeat;
    return is_same;
}

static void add_function(Asdf *asdf, SemanticFunction function) {
    SemanticFunction *earlier = map_get(&asdf->functions_by_name, map_key(function.name));
    if (!earlier) {
        VECTOR_PUSH(asdf->arena, &asdf->functions, arena_copy(asdf->arena, &function, sizeof function));
        map_put(asdf->arena, &asdf->functions_by_name, map_key(function.name), VECTOR_LAST(&asdf->functions));
    } else if (same_parameters(earlier, &function)) {
        earlier->type.using = earlier->type.using ? earlier->type.using : function.type.using;
        earlier->type.giving = earlier->type.giving ? earlier->type.giving : function.type.giving;
        earlier->is_principal |= function.is_principal;
    } else {
        ASDF_FAULT(asdf, function.span, "`%s` is already a function of another sort", function.name->string);
        report_note(asdf->context, earlier->span, "it is declared here");
    }
}

// signature = name ":" field ("," field)* "->" "Action" action-type
static void read_signature(Reader *reader) {
    const Lexeme *name = reader_take(reader);
    reader_take(reader);
    SemanticFunction function = {name->text, name->span, .parameters = read_fields(reader)};
    reader_expect(reader, "->");
    reader_expect(reader, "Action");
    function.type = read_action_type(reader);
    Field *first = function.parameters.items;
    function.is_principal = first->sort->name == reader->name;
    first->sort->is_declared |= !first->repeat;
    if (!reader->scanner.failed)
        add_function(reader->asdf, function);
}

static void read_header(Reader *reader) {
    Asdf *asdf = reader->asdf;
    Scanner *scanner = &reader->scanner;
    *scanner = scanner_start(asdf->context, reader->module->source, STATUS_DEFINITION, "-");
    scanner_add_line_comment(scanner, "%%");
    Scanner header = *scanner;
    if (!module_read_header(&reader->declarations->modules, reader->module, scanner))
        return;
    if (!asdf->header.source)
        asdf->header = scanner_since(scanner, header.offset);
    scanner_accept(&header, "module");
    reader->name = context_symbol(asdf->context, module_read_name(&header));
    map_entry(asdf->arena, &reader->declarations->module_names, map_key(reader->name));
}

// module = "module" name ("imports" name* | ("syntax" | "requires") declaration*
//                         | "semantics" (signature | equation)*)*
void reader_read_declarations(Reader *reader) {
    read_header(reader);
    reader_cut(reader);
    uint32_t kept = 0;
    Lexeme *lexemes = ARENA_ARRAY(reader->asdf->arena, Lexeme, reader->lexemes.count);
    while (!reader_sees_kind(reader, LEXEME_END)) {
        const Lexeme *section =
            reader_expect_kind(reader, LEXEME_SECTION, "`imports`, `syntax`, `requires` or `semantics`");
        if (section->kind == LEXEME_SECTION)
            lexemes[kept++] = *section;
        while (!reader_at_section_end(reader)) {
            const Lexeme *next = reader_peek(reader, 0);
            if (!lexeme_is(section, "semantics")) {
                read_declaration(reader, lexeme_is(section, "syntax"));
            } else if (next->kind == LEXEME_NAME && lexeme_is(reader_peek(reader, 1), ":")) {
                lexemes[kept++] = (Lexeme){LEXEME_SECTION, .span = next->span, .text = section->text};
                read_signature(reader);
            } else {
                lexemes[kept++] = *reader_take(reader);
                if (lexeme_is(next, "the") && reader_sees_kind(reader, LEXEME_NAME))
                    import_modules_of_word(reader, reader_peek(reader, 0));
            }
        }
    }
    lexemes[kept++] = VECTOR_LAST(&reader->lexemes);
    reader->lexemes.items = lexemes;
    reader->lexemes.count = kept;
    reader->next = 0;
}
