// Turns the encoded tree (runtime/encoded_tree.h) into values, by a routine for each syntactic domain.
#include "mela/lower/lowering.h"
#include "mela/signature.h"
#include "runtime/encoded_tree.h"

#define GLOBAL_CURSOR "cursor"

// The start of the node that is being decoded.
typedef struct Header {
    Node node;
    Node head;
    Node detail;
} Header;

static Node decode(Lowering *lowering, const MelaDomain *domain);

// Returns where the cursor was.
static Node advance(Residual *code, Node count) {
    Node start = residual_hold(code, lower_global(code, GLOBAL_CURSOR));
    residual_emit(code, NODE(SET_GLOBAL, residual_tag(code, GLOBAL_CURSOR), NODE(ADD, start, count)));
    return start;
}

static void write_read_text(Lowering *lowering, const void *subject, const Node *parameters) {
    (void)subject, (void)parameters;
    Residual *code = lowering->code;
    Node program = residual_hold(code, lower_global(code, GLOBAL_PROGRAM));
    Node digits = advance(code, LEAF(INTEGER, ENCODED_DIGITS));
    Node radix = LEAF(INTEGER, ENCODED_RADIX);
    Node length = LEAF(INTEGER, 0);
    for (int i = 0; i < ENCODED_DIGITS; i++) {
        Node byte = CALL_PRIMITIVE(string_byte, program, NODE(ADD, digits, LEAF(INTEGER, i)));
        length = residual_hold(code, NODE(ADD, NODE(MULTIPLY, length, radix), NODE(SUBTRACT, byte, radix)));
    }
    residual_return(code, CALL_PRIMITIVE(string_slice, program, advance(code, length), length));
}

static Node read_text(Lowering *lowering) {
    return residual_call_plainly(lowering->code,
                                 lower_routine(lowering, "read text", 0, write_read_text, NULL), NULL, 0);
}

static Node without_quotes(Residual *code, Node token) {
    Node text = residual_hold(code, token);
    Node last = residual_hold(code, NODE(SUBTRACT, CALL_PRIMITIVE(string_length, text), LEAF(INTEGER, 1)));
    Node quote = LEAF(INTEGER, '"');
    Block *done = residual_branch(code, NODE(GREATER, last, LEAF(INTEGER, 0)));
    residual_require(code, NODE(EQUAL, CALL_PRIMITIVE(string_byte, text, LEAF(INTEGER, 0)), quote), done);
    residual_require(code, NODE(EQUAL, CALL_PRIMITIVE(string_byte, text, last), quote), done);
    residual_assign(
        code, text,
        CALL_PRIMITIVE(string_slice, text, LEAF(INTEGER, 1), NODE(SUBTRACT, last, LEAF(INTEGER, 1))));
    residual_jump(code, done);
    residual_enter(code, done);
    return text;
}

static Node decode_token(Lowering *lowering, const MelaDomain *domain, Node text, Block *otherwise) {
    Residual *code = lowering->code;
    if (domain->kind == MELA_IDE)
        return CALL_PRIMITIVE(string_to_symbol, without_quotes(code, text));
    if (domain->kind == MELA_INT) {
        Node number = residual_hold(code, CALL_PRIMITIVE(string_to_number, text, LEAF(INTEGER, 10)));
        residual_require(code, NODE(OR, NODE(IS_INTEGER, number), NODE(IS_BIG, number)), otherwise);
        return number;
    }
    Block *not_true = residual_branch(code, CALL_PRIMITIVE(string_equal, text, lower_string(code, "true")));
    residual_return(code, domain_constant(lowering, domain, true));
    residual_enter(code, not_true);
    residual_require(code, CALL_PRIMITIVE(string_equal, text, lower_string(code, "false")), otherwise);
    return domain_constant(lowering, domain, false);
}

static Node decode_as(Lowering *lowering, MelaReading reading, Header header, Block *otherwise) {
    const MelaDomain *domain = reading.addend;
    Node *fields = ARENA_ARRAY(lowering->arena, Node, domain->parts.count + 1);
    switch (reading.kind) {
    case READING_CONSTANT: return domain_constant(lowering, domain, reading.index);
    case READING_TOKEN: return decode_token(lowering, domain, header.detail, otherwise);
    case READING_WRAPPED: return decode(lowering, domain);
    case READING_NIL: return domain_empty_list(lowering, domain);
    default:
        for (uint32_t i = 0; i < domain->parts.count; i++)
            fields[i] = decode(lowering, domain->parts.items[i].domain);
        if (reading.kind == READING_CONS)
            fields[1] = decode(lowering, domain);
        return domain_record(lowering, domain, fields, header.node);
    }
}

static Block *require_head(Residual *code, Header header, const Symbol *head) {
    return residual_branch(code, NODE(SAME, header.head, residual_string(code, ROGER_SYMBOL, head)));
}

static void refuse(Lowering *lowering, const MelaDomain *domain, Header header) {
    Residual *code = lowering->code;
    Node message =
        lower_string(code, string_format(lowering->arena, "the semantics' domain %s has no value for ",
                                         domain->name->string));
    message = CALL_PRIMITIVE(string_concat, message, CALL_PRIMITIVE(symbol_to_string, header.head));
    message = CALL_PRIMITIVE(string_concat, message, header.detail);
    residual_emit(code,
                  CALL_PRIMITIVE(refuse_node, message, lower_global(code, GLOBAL_PROGRAM), header.node));
    residual_end(code, ENDING_STOP, (Node[]){NODE(EXIT, LEAF(INTEGER, STATUS_DEFINITION))}, 1);
}

static void write_decode(Lowering *lowering, const void *subject, const Node *parameters) {
    (void)parameters;
    Residual *code = lowering->code;
    Header header = {.node = advance(code, LEAF(INTEGER, ENCODED_SPAN_BYTES))};
    header.head = residual_hold(code, CALL_PRIMITIVE(string_to_symbol, read_text(lowering)));
    header.detail = read_text(lowering);
    MelaReadings readings = mela_readings(lowering->context, subject);
    FOR_EACH (reading, &readings) {
        Block *others = require_head(code, header, reading->head);
        residual_return(code, decode_as(lowering, *reading, header, others));
        residual_enter(code, others);
    }
    Block *misfit = require_head(code, header, context_symbol(lowering->context, HEAD_PLACEHOLDER));
    residual_return(code, domain_placeholder(lowering, header.detail, header.node));
    residual_enter(code, misfit);
    refuse(lowering, subject, header);
}

static Node decode(Lowering *lowering, const MelaDomain *domain) {
    return residual_call_plainly(lowering->code,
                                 lower_routine_for(lowering, "decode", domain, 0, write_decode), NULL, 0);
}

Node decode_program(Lowering *lowering, const MelaDomain *domain) {
    Residual *code = lowering->code;
    residual_emit(code, NODE(SET_GLOBAL, residual_tag(code, GLOBAL_CURSOR), LEAF(INTEGER, 0)));
    read_text(lowering); // the path
    read_text(lowering); // the source
    return domain_admit(lowering, domain, decode(lowering, domain));
}
