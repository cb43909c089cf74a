// From an action term to the kernel of Action Notation. The reader has made sure of the term's shape.
#include "asdf/definition.h"
#include "term/placeholder.h"

typedef struct Lowering {
    const Asdf *asdf;
    Status blame;
} Lowering;

typedef VECTOR(const Action *) Actions;

static const Action *lower(const Lowering *lowering, const Term *term);

// An operand that is NULL is left out.
static Action *make(const Lowering *lowering, ActionForm form, const Term *at, const Action *first,
                    const Action *second) {
    const Action *operands[] = {first, second};
    return action_new(lowering->asdf->arena, form, at->span, operands, !!first + !!second);
}

static Action *leaf(const Lowering *lowering, ActionForm form, const Term *at) {
    return make(lowering, form, at, NULL, NULL);
}

static Action *literal(const Lowering *lowering, ActionForm form, const Term *at, const char *text) {
    Action *action = leaf(lowering, form, at);
    action->symbol = context_symbol(lowering->asdf->context, text);
    return action;
}

static const Action *sequence_of(const Lowering *lowering, const Term *at, Actions items) {
    return items.count == 1
               ? items.items[0]
               : action_new(lowering->asdf->arena, ACTION_SEQUENCE, at->span, items.items, items.count);
}

static const Action *lower_from(const Lowering *lowering, const Term *sequence, uint32_t first) {
    Actions items = {0};
    for (uint32_t i = first; i < sequence->count; i++)
        VECTOR_PUSH(lowering->asdf->arena, &items, lower(lowering, sequence->children[i]));
    return sequence_of(lowering, sequence, items);
}

static const Action *lower_datum(const Lowering *lowering, const Term *at, const AsdfSort *sort,
                                 const Term *datum) {
    static const ActionForm FORMS[LEXICAL_SORT_COUNT] = {ACTION_INTEGER, ACTION_FLOAT, ACTION_STRING,
                                                         ACTION_TOKEN};
    Written written = asdf_written(lowering->asdf, sort, datum);
    if (written.text) {
        Action *token = leaf(lowering, FORMS[written.construct->kind], at);
        token->symbol = written.text;
        return token;
    }
    Action *constant = make(lowering, ACTION_CONSTRUCT, at, leaf(lowering, ACTION_SEQUENCE, at), NULL);
    constant->kind = written.construct->kind;
    return constant;
}

static const Action *lower_written(const Lowering *lowering, const Term *term) {
    const AsdfSort *sort = map_get(&lowering->asdf->sorts_by_name, map_key(term->children[0]->symbol));
    const Term *data = term->children[1];
    if (data->kind != TERM_CONS && data->kind != TERM_NIL)
        return lower_datum(lowering, term, sort, data);
    Actions items = {0};
    FOR_EACH_ELEMENT (cell, data)
        VECTOR_PUSH(lowering->asdf->arena, &items, lower_datum(lowering, term, sort, cell->children[0]));
    return sequence_of(lowering, term, items);
}

static const Symbol *spelt_out(const Lowering *lowering, const Term *term) {
    const Action *action = lower(lowering, term);
    return (action->form == ACTION_THE ? action->operands[0] : action)->symbol;
}

static bool is_sequence(const Lowering *lowering, const Term *term) {
    return asdf_word_of(lowering->asdf, term) == WORD_SEQUENCE;
}

static const Action *lower_call(const Lowering *lowering, const Term *term) {
    const Term *operand = term->children[0];
    bool has_data = is_sequence(lowering, operand);
    Action *call =
        make(lowering, ACTION_CALL, term,
             has_data ? lower_from(lowering, operand, 1) : leaf(lowering, ACTION_SEQUENCE, term), NULL);
    call->primitive =
        asdf_expect_primitive(lowering->asdf, spelt_out(lowering, has_data ? operand->children[0] : operand),
                              lowering->blame, term->span);
    return call;
}

static const Action *lower_flat_constructor(const Lowering *lowering, const Term *term) {
    Term *const *operands = term->children[0]->children;
    const char *numeral = spelt_out(lowering, operands[1])->string;
    long count = strtol(numeral, NULL, 10);
    if (count < 0 || count > UINT16_MAX)
        report_error(lowering->asdf->context, lowering->blame, term->span,
                     "a constructor has from 0 to %d fields, not %s", UINT16_MAX, numeral);
    Action *constructor = leaf(lowering, ACTION_FLAT_CONSTRUCTOR, term);
    constructor->symbol = spelt_out(lowering, operands[0]);
    constructor->number = (uint32_t)count;
    return constructor;
}

// The first datum of the operand, and the rest.
static const Action *lower_pair(const Lowering *lowering, ActionForm form, const Term *term) {
    const Term *operand = term->children[0];
    if (is_sequence(lowering, operand) && operand->count >= 2)
        return make(lowering, form, term, lower(lowering, operand->children[0]),
                    lower_from(lowering, operand, 1));
    Action *first = make(lowering, ACTION_INDEX, term, lower(lowering, operand), NULL);
    Action *rest = make(lowering, ACTION_DROP, term, lower(lowering, operand), NULL);
    first->number = rest->number = 1;
    return make(lowering, form, term, first, rest);
}

static const Action *operate(const Lowering *lowering, const Term *term, Primitive primitive,
                             bool is_swapped) {
    const Action *left = lower(lowering, term->children[is_swapped]);
    const Action *both =
        make(lowering, ACTION_SEQUENCE, term, left, lower(lowering, term->children[!is_swapped]));
    Action *operation = make(lowering, ACTION_OPERATE, term, both, NULL);
    operation->primitive = primitive;
    return operation;
}

static const Action *compare(const Lowering *lowering, const Term *term, Primitive primitive,
                             bool is_swapped) {
    const Action *is_false =
        make(lowering, ACTION_EQUAL, term, operate(lowering, term, primitive, is_swapped),
             literal(lowering, ACTION_INTEGER, term, "0"));
    return make(lowering, ACTION_NOT, term, is_false, NULL);
}

static const Action *lower_combined(const Lowering *lowering, const Term *term) {
    static const char *const TOKENS[] = {"1", "2"};
    const Action *performed[2], *bindings[2];
    for (size_t i = 0; i < COUNT_OF(TOKENS); i++) {
        const Action *action =
            make(lowering, ACTION_BOUND_TO, term, literal(lowering, ACTION_TOKEN, term, TOKENS[i]), NULL);
        const Action *data = make(lowering, ACTION_SEQUENCE, term, action, leaf(lowering, ACTION_IT, term));
        performed[i] = make(lowering, ACTION_APPLY, term, data, NULL);
        bindings[i] = make(lowering, ACTION_BINDING, term, literal(lowering, ACTION_TOKEN, term, TOKENS[i]),
                           lower(lowering, term->children[i]));
    }
    const Action *both = make(lowering, ACTION_SEQUENCE, term, bindings[0], bindings[1]);
    ActionForm combinator = WORDS[asdf_word_of(lowering->asdf, term)].form;
    return make(lowering, ACTION_ABSTRACT, term, make(lowering, combinator, term, performed[0], performed[1]),
                make(lowering, ACTION_DISJOINT_UNION, term, both, NULL));
}

static const Action *lower_named(const Lowering *lowering, Word word, const Term *term) {
    const Asdf *asdf = lowering->asdf;
    const Symbol *name = term->children[0]->symbol;
    Action *action = make(lowering, WORDS[word].form, term, lower(lowering, term->children[1]), NULL);
    switch (word) {
    case WORD_THE: {
        const AsdfSort *sort = map_get(&asdf->sorts_by_word, map_key(name));
        action->sort = sort->data;
        return sort == asdf->any_data ? action->operands[0] : action;
    }
    case WORD_CONSTRUCT:
        action->kind = ((const Construct *)map_get(&asdf->data_by_name, map_key(name)))->kind;
        break;
    case WORD_SELECT: action->symbol = name; break;
    case WORD_OPERATE: action->primitive = asdf_primitive(asdf, name); break;
    default: action->number = (uint32_t)strtol(name->string, NULL, 10);
    }
    return action;
}

// The `fail` only tells the action compiler that nothing is given.
static const Action *lower_placeholder(const Lowering *lowering, const Term *term) {
    const char *message = placeholder_message(lowering->asdf->context, term);
    Action *stop = make(lowering, ACTION_CALL, term, literal(lowering, ACTION_STRING, term, message), NULL);
    stop->primitive = PRIMITIVE_stop;
    return make(lowering, ACTION_THEN, term, stop, leaf(lowering, ACTION_FAIL, term));
}

static const Action *lower(const Lowering *lowering, const Term *term) {
    context_guard_depth(lowering->asdf->context, term->span);
    if (term_is_placeholder(term))
        return lower_placeholder(lowering, term);
    Word word = asdf_word_of(lowering->asdf, term);
    ActionForm form = WORDS[word].form;
    if (WORDS[word].class == CLASS_NAMED)
        return lower_named(lowering, word, term);
    if (word == WORD_CONSTRUCTOR && is_sequence(lowering, term->children[0]) && term->children[0]->count == 2)
        return lower_flat_constructor(lowering, term);
    switch (word) {
    case WORD_SKIP: return make(lowering, form, term, leaf(lowering, ACTION_SEQUENCE, term), NULL);
    case WORD_COPY: return make(lowering, form, term, leaf(lowering, ACTION_IT, term), NULL);
    case WORD_CALL: return lower_call(lowering, term);
    case WORD_NTH:
    case WORD_TAG:
    case WORD_INVERT: return lower_pair(lowering, form, term);
    case WORD_CLOSURE:
    case WORD_AS_DATUM:
        return make(
            lowering, form, term, lower(lowering, term->children[0]),
            leaf(lowering, word == WORD_CLOSURE ? ACTION_CURRENT_BINDINGS : ACTION_NO_BINDINGS, term));
    case WORD_LESS:
    case WORD_GREATER: return compare(lowering, term, PRIMITIVE_number_less, word == WORD_GREATER);
    case WORD_LESS_EQUAL:
    case WORD_GREATER_EQUAL:
        return compare(lowering, term, PRIMITIVE_number_less_equal, word == WORD_GREATER_EQUAL);
    case WORD_ADD: return operate(lowering, term, PRIMITIVE_number_add, false);
    case WORD_SUBTRACT: return operate(lowering, term, PRIMITIVE_number_subtract, false);
    case WORD_MULTIPLY: return operate(lowering, term, PRIMITIVE_number_multiply, false);
    case WORD_SEQUENCE: return lower_from(lowering, term, 0);
    case WORD_WRITTEN: return lower_written(lowering, term);
    case WORD_COMBINED: return lower_combined(lowering, term->children[0]);
    default: break;
    }
    const Action *first = term->count ? lower(lowering, term->children[0]) : NULL;
    return make(lowering, form, term, first, term->count > 1 ? lower(lowering, term->children[1]) : NULL);
}

const ActionProgram *asdf_action(const AsdfProgram *program) {
    const Asdf *asdf = program->asdf;
    uint32_t errors_before = asdf->context->error_count;
    const Term *term = asdf_action_term(program);
    ActionProgram action = {asdf->signature, term ? lower(&(Lowering){asdf, program->blame}, term) : NULL};
    return asdf->context->error_count == errors_before ? arena_copy(asdf->arena, &action, sizeof action)
                                                       : NULL;
}
