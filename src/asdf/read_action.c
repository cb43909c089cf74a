// The right side of an equation. Actions and yielders have one grammar, since either may hold the other; each
// operand is then made what its place wants.
#include "asdf/reader.h"

static Phrase *read_phrase(Reader *reader);
static Phrase *read_operators(Reader *reader, WordClass class);
static Phrase *read_unary(Reader *reader);

// Either operand may be NULL.
static Phrase *new_phrase(const Reader *reader, Word word, Span start, Phrase *first, Phrase *second) {
    Arena *arena = reader->asdf->arena;
    Phrase *phrase = ARENA_NEW(arena, Phrase);
    *phrase = (Phrase){word, reader_since(reader, start),
                       .is_action = WORDS[word].class <= CLASS_BARE_VERB || word == WORD_MEANING};
    if (first)
        VECTOR_PUSH(arena, &phrase->operands, first);
    if (second)
        VECTOR_PUSH(arena, &phrase->operands, second);
    return phrase;
}

static Phrase *wrap(const Reader *reader, Word word, Phrase *inner) {
    Phrase *phrase = new_phrase(reader, word, inner->span, inner, NULL);
    phrase->span = inner->span;
    return phrase;
}

static Phrase *as_yielder(const Reader *reader, Phrase *phrase) {
    return phrase->is_action ? wrap(reader, WORD_AS_DATUM, phrase) : phrase;
}

static Phrase *as_action(Reader *reader, Phrase *phrase) {
    if (phrase->is_action)
        return phrase;
    // Of a combination, the operand that is to blame.
    while (phrase->word == WORD_COMBINED) {
        Phrase *const *sides = phrase->operands.items[0]->operands.items;
        phrase = sides[sides[0]->word == WORD_AS_DATUM];
    }
    const Piece *piece = phrase->word == WORD_WRITTEN ? phrase->pieces.items[0] : NULL;
    READER_ERROR(reader, phrase->span, "this yields data, but an action belongs here; put `give` before it%s",
                 piece && piece->kind == PIECE_VARIABLE ? ", or a semantic function" : "");
    return phrase;
}

static Word word_of(const Reader *reader) {
    const Lexeme *next = reader_peek(reader, 0);
    return next->kind == LEXEME_NAME || next->kind == LEXEME_SYMBOL
               ? asdf_word_spelt(reader->asdf, next->text)
               : NO_WORD;
}

static bool sees_class(const Reader *reader, WordClass class) {
    Word word = word_of(reader);
    return word != NO_WORD && WORDS[word].class == class;
}

// An operand may be left out, so an action, or the next equation, is never taken for one.
static bool sees_yielder(const Reader *reader) {
    const Lexeme *next = reader_peek(reader, 0);
    if (word_of(reader) != NO_WORD)
        return sees_class(reader, CLASS_NOUN) || sees_class(reader, CLASS_OPERATION) ||
               sees_class(reader, CLASS_NAMED);
    if (next->kind == LEXEME_NAME)
        return !map_find(&reader->asdf->functions_by_name, map_key(next->text));
    return next->kind == LEXEME_SYMBOL ? lexeme_is(next, "(") : !reader_at_section_end(reader);
}

static Phrase *omitted(const Reader *reader, Span start) {
    return new_phrase(reader, WORD_OMITTED, start, NULL, NULL);
}

static Phrase *read_operand_of(Reader *reader, Word word, Span start) {
    Phrase *operand = sees_yielder(reader) ? as_yielder(reader, read_unary(reader)) : omitted(reader, start);
    return new_phrase(reader, word, start, operand, NULL);
}

static Phrase *written(Reader *reader, const Piece *piece, Span start) {
    if (!piece)
        return omitted(reader, start);
    if (piece->sort->is_syntax) {
        const char *function = "a semantic function";
        FOR_EACH (entry, &reader->asdf->functions)
            if ((*entry)->parameters.items[0].sort == piece->sort && (*entry)->is_principal && !piece->repeat)
                function = string_format(reader->asdf->arena, "`%s`", (*entry)->name->string);
        READER_ERROR(reader, start, "`%s` is syntax, which is no action and no datum; put %s before it",
                     piece->text->string, function);
    }
    Phrase *phrase = new_phrase(reader, WORD_WRITTEN, start, NULL, NULL);
    VECTOR_PUSH(reader->asdf->arena, &phrase->pieces, piece);
    return phrase;
}

static bool sees_token(const Reader *reader) {
    const Lexeme *next = reader_peek(reader, 0);
    return next->kind == LEXEME_STRING ||
           (next->kind == LEXEME_NAME && !asdf_is_reserved(reader->asdf, next->text) &&
            !lexeme_is(reader_peek(reader, 1), "("));
}

// the = "the" sort operand? | "the" "token" (name | string)
static Phrase *read_the(Reader *reader, Span start) {
    const Asdf *asdf = reader->asdf;
    const Lexeme *word = reader_expect_kind(reader, LEXEME_NAME, "a sort's name in small letters");
    const AsdfSort *sort = reader->scanner.failed ? NULL : asdf_data_sort(asdf, word->text, word->span);
    sort = sort ? sort : asdf->any_data;
    Phrase *phrase;
    if (sort == asdf->lexical[DATUM_TOKEN] && sees_token(reader)) {
        Span span = reader_peek(reader, 0)->span;
        phrase =
            new_phrase(reader, WORD_THE, start, written(reader, reader_read_token(reader, sort), span), NULL);
    } else {
        phrase = read_operand_of(reader, WORD_THE, start);
    }
    phrase->sort = sort;
    phrase->name = sort->word;
    return phrase;
}

// index = ("#" | "#-") integer operand?
static Phrase *read_index(Reader *reader, Word word, Span start) {
    const Lexeme *numeral = reader_expect_kind(reader, LEXEME_INTEGER, "a number");
    long number = strtol(numeral->text->string, NULL, 10);
    if (number < 1 || number > UINT16_MAX)
        READER_ERROR(reader, reader_since(reader, start), "the given data are counted from 1, up to %d",
                     UINT16_MAX);
    Phrase *phrase = read_operand_of(reader, word, start);
    phrase->number = (uint32_t)number;
    phrase->name = numeral->text;
    return phrase;
}

static void offer_keys(Suggestion *suggestion, const Map *names) {
    for (uint32_t i = 0; i < names->capacity; i++)
        if (names->entries[i].used)
            // NOLINTNEXTLINE(performance-no-int-to-ptr)
            suggestion_offer(suggestion, ((const Symbol *)(uintptr_t)names->entries[i].key)->string);
}

static void report_name(Reader *reader, const Lexeme *name) {
    const Asdf *asdf = reader->asdf;
    Suggestion suggestion = {.wanted = name->text->string};
    const Map *names[] = {&asdf->words_by_spelling, &asdf->functions_by_name, &asdf->data_by_name,
                          &asdf->selectors, &asdf->primitives};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        offer_keys(&suggestion, names[i]);
    FOR_EACH (construct, &asdf->constructs)
        if ((*construct)->name == name->text)
            READER_ERROR(reader, name->span, "`%s` is syntax; put a semantic function before it",
                         suggestion.wanted);
    if (map_find(&asdf->sorts_by_word, map_key(name->text)))
        READER_ERROR(reader, name->span, "`%s` is a sort; did you mean `the %s`?", suggestion.wanted,
                     suggestion.wanted);
    READER_ERROR(reader, name->span, "`%s` is no action, constructor, selector or primitive%s",
                 suggestion.wanted, suggestion_hint(asdf->arena, &suggestion));
}

static Phrase *read_constant(Reader *reader, Span start) {
    if (reader_sees(reader, "(") && lexeme_is(reader_peek(reader, 1), ")"))
        reader->next += 2;
    else if (reader_sees(reader, "("))
        READER_ERROR(reader, start, "this is a constant, which has no fields");
    return new_phrase(reader, WORD_CONSTRUCT, start, new_phrase(reader, WORD_SEQUENCE, start, NULL, NULL),
                      NULL);
}

static Phrase *read_primitive(Reader *reader, const Lexeme *name) {
    Primitive primitive = asdf_primitive(reader->asdf, name->text);
    if (primitive == PRIMITIVE_COUNT)
        report_name(reader, name);
    else if (PRIMITIVES[primitive].effects & (ACTS | READS | KEEPS | COPIES) ||
             !*PRIMITIVES[primitive].result)
        READER_ERROR(reader, name->span,
                     "this primitive has an effect or reads a state, so it takes an action: "
                     "`call (%s, ...)`",
                     name->text->string);
    Phrase *phrase = read_operand_of(reader, WORD_OPERATE, name->span);
    phrase->primitive = primitive;
    return phrase;
}

// The name of a primitive is a token after `call` or `call (`.
static bool follows_call(const Reader *reader) {
    const Lexeme *before = reader_peek(reader, 0) - 1;
    return lexeme_is(before - lexeme_is(before, "("), "call");
}

// named = function arguments | constant | (constructor | selector | primitive) operand?
static Phrase *read_named(Reader *reader) {
    const Asdf *asdf = reader->asdf;
    const Lexeme *name = reader_take(reader);
    const SemanticFunction *function = map_get(&asdf->functions_by_name, map_key(name->text));
    const Construct *construct = map_get(&asdf->data_by_name, map_key(name->text));
    Phrase *phrase;
    if (function) {
        Pieces arguments = reader_read_arguments(reader, function);
        phrase = new_phrase(reader, WORD_MEANING, name->span, NULL, NULL);
        phrase->function = function;
        phrase->pieces = arguments;
    } else if (construct) {
        phrase = construct->fields.count ? read_operand_of(reader, WORD_CONSTRUCT, name->span)
                                         : read_constant(reader, name->span);
        phrase->construct = construct;
    } else if (map_find(&asdf->selectors, map_key(name->text))) {
        phrase = read_operand_of(reader, WORD_SELECT, name->span);
    } else {
        phrase = read_primitive(reader, name);
    }
    phrase->name = name->text;
    return phrase;
}

// parenthesis = "(" (phrase ("," phrase)*)? ")"
static Phrase *read_parenthesis(Reader *reader, Span start) {
    Phrase *sequence = new_phrase(reader, WORD_SEQUENCE, start, NULL, NULL);
    if (!reader_sees(reader, ")"))
        do
            VECTOR_PUSH(reader->asdf->arena, &sequence->operands, read_phrase(reader));
        while (reader_accept(reader, ","));
    if (!reader_sees(reader, ")") && !reader->scanner.failed) {
        reader_expected(reader, "`)`");
        report_note(reader->asdf->context, start, "to close this");
    }
    reader_take(reader);
    if (sequence->operands.count == 1)
        return sequence->operands.items[0];
    FOR_EACH (operand, &sequence->operands)
        *operand = as_yielder(reader, *operand);
    sequence->span = reader_since(reader, start);
    return sequence;
}

// unary = prefix-combinator unary | verb operators? | operation unary? | word | the | index | named
//       | Variable | literal | parenthesis
static Phrase *read_unary(Reader *reader) {
    Span start = reader_peek(reader, 0)->span;
    context_guard_depth(reader->asdf->context, start);
    Word word = word_of(reader);
    if (reader_accept(reader, "("))
        return read_parenthesis(reader, start);
    if (reader_sees_kind(reader, LEXEME_CAPITALISED))
        return written(reader, reader_read_variable(reader), start);
    if (reader_literal_sort(reader))
        return written(reader, reader_read_token(reader, reader_literal_sort(reader)), start);
    if (word == NO_WORD && reader_sees_kind(reader, LEXEME_NAME))
        return follows_call(reader)
                   ? written(reader, reader_read_token(reader, reader->asdf->lexical[DATUM_TOKEN]), start)
                   : read_named(reader);
    if (word == NO_WORD || WORDS[word].class == CLASS_INFIX || reader_peek(reader, 0)->kind != LEXEME_NAME) {
        if (word == WORD_INDEX || word == WORD_DROP)
            return read_index(reader, word, reader_take(reader)->span);
        reader_expected(reader, "an action or a yielder");
        return omitted(reader, start);
    }
    reader_take(reader);
    if (word == WORD_THE)
        return read_the(reader, start);
    if (word == WORD_CLOSURE || WORDS[word].class == CLASS_PREFIX)
        return new_phrase(reader, word, start, as_action(reader, read_unary(reader)), NULL);
    if (WORDS[word].class == CLASS_OPERATION)
        return read_operand_of(reader, word, start);
    if (WORDS[word].class != CLASS_VERB)
        return new_phrase(reader, word, start, NULL, NULL);
    Phrase *operand = sees_yielder(reader) ? as_yielder(reader, read_operators(reader, CLASS_COMPARISON))
                                           : omitted(reader, start);
    return new_phrase(reader, word, start, operand, NULL);
}

// operators = sum (comparison sum)*, and so on down to unary
static Phrase *read_operators(Reader *reader, WordClass class) {
    if (class > CLASS_PRODUCT)
        return read_unary(reader);
    Span start = reader_peek(reader, 0)->span;
    Phrase *left = read_operators(reader, class + 1);
    while (sees_class(reader, class)) {
        Word word = word_of(reader);
        if (left->is_action)
            reader_expected(reader, "a combinator, such as `then`");
        reader_take(reader);
        left = new_phrase(reader, word, start, left, as_yielder(reader, read_operators(reader, class + 1)));
    }
    return left;
}

// phrase = operators (infix-combinator operators)*
static Phrase *read_phrase(Reader *reader) {
    Span start = reader_peek(reader, 0)->span;
    Phrase *left = read_operators(reader, CLASS_COMPARISON);
    while (sees_class(reader, CLASS_INFIX)) {
        Word word = word_of(reader);
        reader_take(reader);
        Phrase *right = read_operators(reader, CLASS_COMPARISON);
        if ((left->is_action && right->is_action) || word == WORD_SCOPE || word == WORD_BEFORE)
            left = new_phrase(reader, word, start, as_action(reader, left), as_action(reader, right));
        else
            left = wrap(reader, WORD_COMBINED,
                        new_phrase(reader, word, start, as_yielder(reader, left), as_yielder(reader, right)));
    }
    return left;
}

// Where a phrase stands in its equation. An action as a datum starts afresh.
typedef struct Surroundings {
    bool is_in_handler;
    bool is_in_unfolding;
} Surroundings;

static const Piece *spelt_out(const Asdf *asdf, const Phrase *phrase, DatumKind kind) {
    if (phrase->word == WORD_THE && phrase->sort == asdf->lexical[kind])
        phrase = phrase->operands.items[0];
    const Piece *piece = phrase->word == WORD_WRITTEN ? phrase->pieces.items[0] : NULL;
    return piece && piece->sort == asdf->lexical[kind] && !piece->repeat ? piece : NULL;
}

static void link_call(const Asdf *asdf, Phrase *call) {
    const Phrase *operand = call->operands.items[0];
    call->primitive = PRIMITIVE_COUNT;
    const Phrase *first =
        operand->word == WORD_SEQUENCE && operand->operands.count ? operand->operands.items[0] : operand;
    const Piece *name = spelt_out(asdf, first, DATUM_TOKEN);
    if (!name)
        ASDF_FAULT(asdf, first->span,
                   "`call` needs the primitive spelt out first: its name, or a variable for an Ide");
    else if (name->kind == PIECE_TOKEN)
        call->primitive = asdf_expect_primitive(asdf, name->text, STATUS_DEFINITION, name->span);
}

static void check_constructor(const Asdf *asdf, const Phrase *operand) {
    Phrase *const *parts = operand->operands.items;
    if (operand->word == WORD_SEQUENCE && operand->operands.count == 2 &&
        !(spelt_out(asdf, parts[0], DATUM_TOKEN) && spelt_out(asdf, parts[1], DATUM_INTEGER)))
        ASDF_FAULT(asdf, operand->span,
                   "these must be a token and an integer that the equation or the program spells out");
}

static void settle(const Asdf *asdf, Phrase *phrase, Surroundings around) {
    context_guard_depth(asdf->context, phrase->span);
    if (phrase->word == WORD_THROW && around.is_in_handler)
        phrase->word = WORD_RETHROW;
    if (phrase->word == WORD_UNFOLD && !around.is_in_unfolding)
        ASDF_FAULT(
            asdf, phrase->span,
            "`unfold` needs an `unfolding` around it in this equation, with no `closure` between them");
    if (phrase->word == WORD_CALL)
        link_call(asdf, phrase);
    if (phrase->word == WORD_CONSTRUCTOR)
        check_constructor(asdf, phrase->operands.items[0]);
    around.is_in_unfolding |= phrase->word == WORD_UNFOLDING;
    FOR_EACH (operand, &phrase->operands) {
        settle(asdf, *operand, phrase->is_action ? around : (Surroundings){0});
        around.is_in_handler |= phrase->word == WORD_CATCH;
    }
}

Phrase *reader_read_action(Reader *reader) {
    Phrase *action = as_action(reader, read_phrase(reader));
    if (!reader->scanner.failed)
        settle(reader->asdf, action, (Surroundings){0});
    return action;
}
