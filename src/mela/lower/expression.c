// Expressions, each lowered for what is wanted of it: a value, a jump, or a return.
#include "mela/lower/lowering.h"
#include "term/integer.h"

// Where the branches of an expression end. Without a block, they return.
typedef struct Destination {
    Block *join;
    Node variable;
} Destination;

static void lower_into(Lowering *lowering, const MelaExpression *expression, Destination destination);
static Node lower_value(Lowering *lowering, const MelaExpression *expression);
// Goes on only if a Bool is as wanted.
static void lower_condition(Lowering *lowering, const MelaExpression *condition, bool wanted,
                            Block *otherwise);

static void bind(Lowering *lowering, const MelaVariable *variable, Node value) {
    lowering->variables[variable->number] = value;
    VECTOR_PUSH(lowering->arena, &lowering->scope, variable);
}

static void deliver(Residual *code, Node value, Destination destination) {
    if (destination.join) {
        residual_assign(code, destination.variable, value);
        residual_jump(code, destination.join);
    } else {
        residual_return(code, value);
    }
}

static Node *lower_operands(Lowering *lowering, const MelaExpression *expression, uint32_t count) {
    Node *values = ARENA_ARRAY(lowering->arena, Node, count);
    for (uint32_t i = 0; i < count; i++)
        values[i] = lower_value(lowering, expression->operands.items[i]);
    lowering->code->span = expression->span;
    return values;
}

// Conditions.

static bool is_test(const MelaExpression *expression) {
    return expression->form == MELA_OPERATION && expression->domain->kind == MELA_BOOL &&
           expression->operation != MELA_HEAD && expression->operation != MELA_LOOKUP;
}

static bool is_connective(const MelaExpression *expression) {
    return expression->operation == MELA_AND || expression->operation == MELA_OR;
}

static void lower_connective(Lowering *lowering, const MelaExpression *condition, bool wanted,
                             Block *otherwise) {
    Residual *code = lowering->code;
    bool goes_on_if = condition->operation == MELA_AND;
    Block *decided = goes_on_if == wanted ? otherwise : residual_block(code);
    lower_condition(lowering, condition->operands.items[0], goes_on_if, decided);
    lower_condition(lowering, condition->operands.items[1], wanted, otherwise);
    if (decided != otherwise) {
        residual_jump(code, decided);
        residual_enter(code, decided);
    }
}

static void lower_condition(Lowering *lowering, const MelaExpression *condition, bool wanted,
                            Block *otherwise) {
    Residual *code = lowering->code;
    context_guard_depth(lowering->context, condition->span);
    if (!is_test(condition)) {
        Node value = lower_value(lowering, condition);
        residual_require(code, NODE(SAME, value, domain_constant(lowering, condition->domain, wanted)),
                         otherwise);
    } else if (condition->operation == MELA_NOT) {
        lower_condition(lowering, condition->operands.items[0], !wanted, otherwise);
    } else if (is_connective(condition)) {
        lower_connective(lowering, condition, wanted, otherwise);
    } else {
        Node test = lower_operation(lowering, condition,
                                    lower_operands(lowering, condition, condition->operands.count));
        residual_require(code, wanted ? test : NODE(EQUAL, test, LEAF(INTEGER, 0)), otherwise);
    }
}

// Expressions that branch or bind.

static void lower_test(Lowering *lowering, const MelaExpression *test, Destination destination) {
    Residual *code = lowering->code;
    Block *otherwise = residual_block(code);
    lower_condition(lowering, test, true, otherwise);
    deliver(code, domain_constant(lowering, test->domain, true), destination);
    residual_enter(code, otherwise);
    deliver(code, domain_constant(lowering, test->domain, false), destination);
}

static void lower_if(Lowering *lowering, const MelaExpression *choice, Destination destination) {
    Block *otherwise = residual_block(lowering->code);
    lower_condition(lowering, choice->operands.items[0], true, otherwise);
    lower_into(lowering, choice->operands.items[1], destination);
    residual_enter(lowering->code, otherwise);
    lower_into(lowering, choice->operands.items[2], destination);
}

static void lower_let(Lowering *lowering, const MelaExpression *let, Destination destination) {
    uint32_t count = let->variables.count;
    const Node *values = lower_operands(lowering, let, count);
    for (uint32_t i = 0; i < count; i++)
        bind(lowering, let->variables.items[i], values[i]);
    lower_into(lowering, let->operands.items[count], destination);
    lowering->scope.count -= count;
}

static void lower_letcase(Lowering *lowering, const MelaExpression *letcase, Destination destination) {
    const MelaExpression *subject = letcase->operands.items[0];
    Node value = lower_value(lowering, subject);
    IndexVector order = domain_test_order(lowering, subject->domain);
    for (uint32_t tested = 0; tested < order.count; tested++) {
        uint32_t i = order.items[tested];
        lowering->code->span = letcase->span;
        Block *others = domain_select(lowering, subject->domain, value, i, tested + 1 == order.count);
        bind(lowering, letcase->variables.items[i], value);
        lower_into(lowering, letcase->operands.items[i + 1], destination);
        lowering->scope.count--;
        residual_enter(lowering->code, others);
    }
}

static void lower_into(Lowering *lowering, const MelaExpression *expression, Destination destination) {
    context_guard_depth(lowering->context, expression->span);
    switch (expression->form) {
    case MELA_IF: lower_if(lowering, expression, destination); break;
    case MELA_LET: lower_let(lowering, expression, destination); break;
    case MELA_LETCASE: lower_letcase(lowering, expression, destination); break;
    case MELA_INJECTION: lower_into(lowering, expression->operands.items[0], destination); break;
    default:
        if (is_test(expression))
            lower_test(lowering, expression, destination);
        else
            deliver(lowering->code, lower_value(lowering, expression), destination);
    }
}

// Simple expressions.

static Node lower_number(Lowering *lowering, const Term *number) {
    Residual *code = lowering->code;
    if (number->kind == TERM_INTEGER && number->integer >= ROGER_SMALLEST_INTEGER &&
        number->integer <= ROGER_LARGEST_INTEGER)
        return LEAF(INTEGER, number->integer);
    Buffer numeral = {.arena = lowering->arena};
    integer_print(&numeral, number);
    return residual_hold(code, CALL_PRIMITIVE(string_to_number, lower_string(code, buffer_string(&numeral)),
                                              LEAF(INTEGER, 10)));
}

static Node lower_list(Lowering *lowering, const MelaExpression *sequence, const Node *elements) {
    Node list = domain_empty_list(lowering, sequence->domain);
    for (uint32_t i = sequence->operands.count; i--;)
        list = domain_record(lowering, sequence->domain, (Node[]){elements[i], list}, NULL);
    return list;
}

static Node lower_error(Lowering *lowering, const MelaExpression *error, const Node *pieces) {
    Residual *code = lowering->code;
    Node message = lower_string(code, "");
    for (uint32_t i = 0; i < error->operands.count; i++) {
        Node piece = show_text(lowering, error->operands.items[i]->domain, pieces[i]);
        message = residual_hold(code, i ? CALL_PRIMITIVE(string_concat, message, piece) : piece);
    }
    stop_with(lowering, message);
    return LEAF(NULL, 0);
}

static Node lower_simple(Lowering *lowering, const MelaExpression *expression) {
    Residual *code = lowering->code;
    const MelaDomain *domain = expression->domain;
    const Node *values = lower_operands(lowering, expression, expression->operands.count);
    switch (expression->form) {
    case MELA_NUMBER: return lower_number(lowering, expression->number);
    case MELA_TRUTH:
    case MELA_CONSTANT: return domain_constant(lowering, domain, expression->index);
    case MELA_IDENTIFIER: return residual_string(code, ROGER_SYMBOL, expression->text);
    case MELA_VARIABLE: return lowering->variables[expression->variable->number];
    case MELA_OPERATION: return residual_hold(code, lower_operation(lowering, expression, values));
    case MELA_TUPLE: return domain_record(lowering, domain, values, NULL);
    case MELA_SEQUENCE:
        return domain->kind == MELA_STORE ? store_empty(lowering, domain)
                                          : lower_list(lowering, expression, values);
    case MELA_PROJECTION:
        return domain_take_part(lowering, expression->operands.items[0]->domain, values[0],
                                expression->index);
    case MELA_ERROR: return lower_error(lowering, expression, values);
    case MELA_CALL:
        return residual_call_plainly(code, lower_function(lowering, expression->function), values,
                                     expression->operands.count);
    default: return values[0];
    }
}

static Node lower_value(Lowering *lowering, const MelaExpression *expression) {
    Residual *code = lowering->code;
    MelaForm form = expression->form;
    context_guard_depth(lowering->context, expression->span);
    if (form != MELA_IF && form != MELA_LET && form != MELA_LETCASE && !is_test(expression))
        return lower_simple(lowering, expression);
    Destination destination = {residual_block(code), residual_variable(code)};
    lower_into(lowering, expression, destination);
    residual_enter(code, destination.join);
    return destination.variable;
}

// Functions.

static void write_function(Lowering *lowering, const void *subject, const Node *parameters) {
    const MelaFunction *function = subject;
    lowering->code->span = function->span;
    lowering->variables = ARENA_ARRAY(lowering->arena, Node, function->variable_count);
    // The first parameter is the likeliest to be what the function is about.
    for (uint32_t i = function->parameters.count; i--;)
        bind(lowering, function->parameters.items[i], parameters[i]);
    lower_into(lowering, function->body, (Destination){0});
}

Routine *lower_function(Lowering *lowering, const MelaFunction *function) {
    return lower_routine(lowering, function->name->string, function->parameters.count, write_function,
                         function);
}
