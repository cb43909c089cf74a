// Reads a template, `<if <Exp> then <Exp>>` or `[[Exp] < [Exp]]`, as literals and placeholders. The scanner
// would skip white space and comments, so the text is read byte by byte, and only placeholders are scanned.
#include <ctype.h>

#include "syntax/reader.h"

typedef struct Template {
    SdfReader *reader;
    const Source *source;
    char opener;
    char closer;
    uint32_t at;
} Template;

// Whether the text in square brackets is only ranges such as `a-z`, with perhaps some quoted marks and `_`.
static bool holds_only_ranges(const char *text) {
    bool has_range = false;
    for (text++; *text != ']';) {
        bool is_range = isalnum((unsigned char)text[0]) && text[1] == '-' &&
                        isalnum((unsigned char)text[2]) && text[0] < text[2];
        if (!is_range && *text != '\\' && *text != '_')
            return false;
        has_range |= is_range;
        text += is_range ? 3 : *text == '_' ? 1 : 2;
    }
    return has_range;
}

// `[a-z]`, `[ab]+` and `[ab] "c"` begin with a character class even where a template could stand.
bool sdf_sees_template(const Scanner *scanner) {
    if (!scanner_sees(scanner, "["))
        return scanner_sees(scanner, "<");
    uint32_t at = 1;
    for (char next; (next = scanner_peek(scanner, at)) && next != '[' && next != ']';)
        at += next == '\\' ? 2 : 1;
    if (scanner_peek(scanner, at) != ']')
        return true;
    const char *text = scanner->source->bytes + scanner->offset;
    char after = text[at + 1 + strspn(text + at + 1, " \t")];
    return !(after && strchr("?*+[\"~(|", after)) && !holds_only_ranges(text);
}

static Element *new_literal(const Grammar *grammar, Text text, Span span) {
    return grammar_element(grammar,
                           (Element){ELEMENT_LITERAL, span, .text = context_intern(grammar->context, text)});
}

// White space in a separator is only for printing.
static void separate_by(const Grammar *grammar, Element *list, const Symbol *separator) {
    list->full_separator = symbol_text(separator);
    list->parts.count = 1;
    for (const char *word = separator->string; *(word += strspn(word, " \t\r\n"));) {
        size_t length = strcspn(word, " \t\r\n");
        VECTOR_PUSH(grammar->arena, &list->parts, new_literal(grammar, (Text){word, length}, list->span));
        word += length;
    }
    *list = *grammar_element(grammar, *list);
}

// option = name ("=" literal)?
static void read_placeholder_option(SdfReader *reader, Element *element) {
    const Symbol *name = scanner_name(&reader->scanner);
    if (!name) {
        scanner_expected(&reader->scanner, "an option such as `separator=\",\"`");
    } else if (scanner_accept(&reader->scanner, "=")) {
        const Symbol *value = sdf_read_word(reader)->text;
        if (symbol_is(name, "separator") && grammar_is_list(element) && !reader->scanner.failed)
            separate_by(reader->grammar, element, value);
    }
}

// placeholder = opener element (";" option ("," option)*)? closer
static Element *read_placeholder(Template *template) {
    SdfReader *reader = template->reader;
    Scanner *scanner = &reader->scanner;
    scanner->offset = template->at;
    scanner_advance(scanner, 1);
    if (!sdf_sees_element(scanner))
        scanner_error(scanner, (Span){template->source->id, template->at, template->at + 1},
                      "`%c` opens a placeholder here; write `\\%c` for the character itself",
                      template->opener, template->opener);
    Element *element = sdf_read_element(reader);
    if (grammar_is_list(element) && element->parts.count == 2 &&
        element->parts.items[1]->kind == ELEMENT_LITERAL)
        separate_by(reader->grammar, element, element->parts.items[1]->text);
    for (const char *mark = ";"; scanner_accept(scanner, mark); mark = ",")
        read_placeholder_option(reader, element);
    if (scanner_peek(scanner, 0) != template->closer)
        scanner_expected(scanner, template->closer == '>' ? "`>`" : "`]`");
    template->at = scanner->offset + !scanner->failed;
    return element;
}

static Element *read_text(Template *template) {
    const Grammar *grammar = template->reader->grammar;
    const char *bytes = template->source->bytes;
    Buffer text = {.arena = grammar->arena};
    uint32_t start = template->at;
    for (char next; (next = bytes[template->at]) && next != template->opener && next != template->closer &&
                    !isspace((unsigned char)next);
         template->at++) {
        char after = bytes[template->at + 1];
        if (next == '\\' && (after == '\\' || after == template->opener || after == template->closer))
            next = bytes[++template->at];
        buffer_add_byte(&text, next);
    }
    return new_literal(grammar, buffer_text(&text), (Span){template->source->id, start, template->at});
}

// `<>` parts two literals, and `<\n>` and its like are white space. Returns the length, or 0.
static uint32_t spacer_length(const Template *template) {
    const char *next = template->source->bytes + template->at;
    if (*next != template->opener)
        return isspace((unsigned char)*next) != 0;
    uint32_t length = 1;
    while (next[length] == '\\' && next[length + 1] && strchr(" tnr\\", next[length + 1]))
        length += 2;
    return next[length] == template->closer ? length + 1 : 0;
}

// template = opener (text | placeholder | white space)* closer
ElementVector sdf_read_template(SdfReader *reader) {
    Scanner *scanner = &reader->scanner;
    const char *bytes = scanner->source->bytes;
    char opener = scanner_peek(scanner, 0);
    Template template = {reader, scanner->source, opener, opener == '<' ? '>' : ']', scanner->offset + 1};
    Span opening = scanner_here(scanner);
    ElementVector elements = {0};
    while (!scanner->failed) {
        uint32_t space_start = template.at;
        for (uint32_t length; (length = spacer_length(&template));)
            template.at += length;
        Text space = {bytes + space_start, template.at - space_start};
        if (!bytes[template.at]) {
            scanner_error(scanner, opening, "this template is never closed");
        } else if (bytes[template.at] == template.closer) {
            scanner->offset = template.at;
            scanner_advance(scanner, 1);
            break;
        } else {
            Element *element =
                bytes[template.at] == opener ? read_placeholder(&template) : read_text(&template);
            element->space_before = space;
            VECTOR_PUSH(reader->grammar->arena, &elements, element);
        }
    }
    return elements;
}

static uint32_t token_length(const char *text, Text characters) {
    uint32_t length = 0;
    for (uint32_t character, size; text[length]; length += size) {
        size = utf8_decode(text + length, &character);
        if (memmem(characters.bytes, characters.length, text + length, size))
            return length ? length : size;
    }
    return length;
}

void sdf_tokenize(const Grammar *grammar, ElementVector *elements, Text characters) {
    ElementVector tokens = {0};
    FOR_EACH (entry, elements) {
        Element *whole = *entry;
        const char *text = whole->kind == ELEMENT_LITERAL ? whole->text->string : "";
        if (!text[token_length(text, characters)]) {
            VECTOR_PUSH(grammar->arena, &tokens, whole);
            continue;
        }
        for (uint32_t at = 0, length; (length = token_length(text + at, characters)); at += length) {
            Element *token = new_literal(grammar, (Text){text + at, length}, whole->span);
            token->space_before = at ? (Text){0} : whole->space_before;
            VECTOR_PUSH(grammar->arena, &tokens, token);
        }
    }
    *elements = tokens;
}
