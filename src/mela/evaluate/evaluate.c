// An expression waits on the stack while the operands that it needs are evaluated. Then it either has a value
// or hands over to another expression, and in that case leaves nothing behind: a tail call takes no room.
#include "mela/evaluate.h"

#include <sys/mman.h>

#include "mela/evaluate/evaluator.h"
#include "term/integer.h"

enum { PENDING_EXPRESSION, PENDING_CALL, PENDING_ENVIRONMENT, PENDING_BASE, PENDING_SIZE };

static bool is_logical(const MelaExpression *expression) {
    return expression->operation == MELA_AND || expression->operation == MELA_OR;
}

static uint32_t count_needed(const MelaExpression *expression) {
    switch (expression->form) {
    case MELA_LAMBDA:
    case MELA_LETREC: return 0;
    case MELA_IF:
    case MELA_LETCASE: return 1;
    case MELA_LET: return expression->variables.count;
    case MELA_INJECTION: return expression->operands.items[0]->domain->kind != MELA_UNION;
    case MELA_OPERATION: return is_logical(expression) ? 1 : expression->operands.count;
    default: return expression->operands.count;
    }
}

static void bind(Evaluator *evaluator, const MelaVariable *variable, Value value) {
    push(evaluator, (Value)variable);
    push(evaluator, value);
    push(evaluator, evaluator->environment);
    evaluator->environment = pop_frame(evaluator, BINDING_SIZE);
}

static void bind_each(Evaluator *evaluator, const MelaVariables *variables, const Value *values) {
    FOR_EACH (variable, variables)
        bind(evaluator, *variable, *values++);
}

static Value value_of(const Evaluator *evaluator, const MelaVariable *variable) {
    const Value *binding = fields_of(evaluator->environment);
    while (binding[BINDING_VARIABLE] != (Value)variable)
        binding = fields_of(binding[BINDING_REST]);
    return binding[BINDING_VALUE];
}

static Value close_over(Evaluator *evaluator, const MelaExpression *lambda) {
    push(evaluator, (Value)lambda);
    push(evaluator, evaluator->environment);
    return pop_frame(evaluator, CLOSURE_SIZE);
}

static void bind_recursively(Evaluator *evaluator, const MelaExpression *letrec) {
    const Value *closures = evaluator->stack + evaluator->base;
    for (uint32_t i = 0; i < letrec->variables.count; i++)
        push(evaluator, close_over(evaluator, letrec->operands.items[i]));
    bind_each(evaluator, &letrec->variables, closures);
    for (uint32_t i = 0; i < letrec->variables.count; i++)
        runtime_store(&evaluator->runtime, &fields_of(closures[i])[CLOSURE_ENVIRONMENT],
                      evaluator->environment);
}

static void enter(Evaluator *evaluator, Value environment, const MelaVariables *parameters,
                  const Value *arguments) {
    Runtime *runtime = &evaluator->runtime;
    if (runtime->options.fuel && (uint64_t)++runtime->fuel_burnt > runtime->options.fuel)
        fault_limit(runtime, FAULT_NO_FUEL);
    evaluator->call = evaluator->expression;
    evaluator->environment = environment;
    bind_each(evaluator, parameters, arguments);
}

static const MelaExpression *choose_case(Evaluator *evaluator, const MelaExpression *letcase,
                                         Value injected) {
    uint32_t index = 0;
    while ((Value)letcase->variables.items[index]->domain != fields_of(injected)[INJECTED_ADDEND])
        index++;
    bind(evaluator, letcase->variables.items[index], fields_of(injected)[INJECTED_VALUE]);
    return letcase->operands.items[index + 1];
}

// The expression whose value is this one's, in the environment that this leaves. NULL if there is none.
static const MelaExpression *hand_over(Evaluator *evaluator, const MelaExpression *expression) {
    const Value *values = evaluator->stack + evaluator->base;
    MelaExpression *const *operands = expression->operands.items;
    switch (expression->form) {
    case MELA_IF: return operands[values[0] ? 1 : 2];
    case MELA_LET:
        bind_each(evaluator, &expression->variables, values);
        return VECTOR_LAST(&expression->operands);
    case MELA_LETREC: bind_recursively(evaluator, expression); return VECTOR_LAST(&expression->operands);
    case MELA_LETCASE: return choose_case(evaluator, expression, values[0]);
    case MELA_INJECTION: return count_needed(expression) ? NULL : operands[0];
    case MELA_OPERATION:
        return is_logical(expression) && !values[0] == (expression->operation == MELA_OR) ? operands[1]
                                                                                          : NULL;
    case MELA_CALL:
        enter(evaluator, VALUE_NULL, &expression->function->parameters, values);
        return expression->function->body;
    case MELA_APPLY: {
        const MelaExpression *lambda = (const MelaExpression *)fields_of(values[0])[CLOSURE_LAMBDA];
        enter(evaluator, fields_of(values[0])[CLOSURE_ENVIRONMENT], &lambda->variables, values + 1);
        return lambda->operands.items[0];
    }
    default: return NULL;
    }
}

static Value number_of(Evaluator *evaluator, const Term *number) {
    if (number->kind == TERM_INTEGER && value_integer(value_from_integer(number->integer)) == number->integer)
        return value_from_integer(number->integer);
    arena_reset(evaluator->scratch);
    Buffer numeral = {.arena = evaluator->scratch};
    integer_print(&numeral, number);
    Runtime *runtime = &evaluator->runtime;
    return primitive_string_to_number(runtime, string_from_bytes(runtime, numeral.bytes, numeral.length),
                                      value_from_integer(10), 0);
}

static _Noreturn void stop(Evaluator *evaluator, const MelaExpression *error, const Value *pieces) {
    Buffer message = {.arena = evaluator->scratch};
    FOR_EACH (operand, &error->operands)
        buffer_add(&message, mela_spell(&evaluator->runtime, (*operand)->domain, *pieces++));
    fault(&evaluator->runtime, "%s", buffer_string(&message));
}

// For an expression that does not hand over.
static Value compute(Evaluator *evaluator, const MelaExpression *expression) {
    const Value *values = evaluator->stack + evaluator->base;
    switch (expression->form) {
    case MELA_NUMBER: return number_of(evaluator, expression->number);
    case MELA_TRUTH:
    case MELA_CONSTANT: return value_from_integer(expression->index);
    case MELA_IDENTIFIER: return (Value)expression->text;
    case MELA_VARIABLE: return value_of(evaluator, expression->variable);
    case MELA_OPERATION: return is_logical(expression) ? values[0] : mela_operate(evaluator, expression);
    case MELA_TUPLE: return pop_frame(evaluator, expression->operands.count);
    case MELA_PROJECTION: return fields_of(values[0])[expression->index];
    case MELA_LAMBDA: return close_over(evaluator, expression);
    case MELA_INJECTION:
        push(evaluator, (Value)expression->operands.items[0]->domain);
        push(evaluator, values[0]);
        return pop_frame(evaluator, INJECTED_SIZE);
    case MELA_SEQUENCE:
        push(evaluator, VALUE_NULL);
        for (uint32_t i = 0; i < expression->operands.count; i++)
            push(evaluator, pop_frame(evaluator, LIST_SIZE));
        return pop(evaluator);
    default: stop(evaluator, expression, values);
    }
}

static void await(Evaluator *evaluator, const MelaExpression *operand) {
    push(evaluator, (Value)evaluator->expression);
    push(evaluator, (Value)evaluator->call);
    push(evaluator, evaluator->environment);
    push(evaluator, value_from_integer((int64_t)evaluator->base));
    evaluator->base = evaluator->depth;
    evaluator->expression = operand;
}

static void resume(Evaluator *evaluator, Value operand) {
    evaluator->depth -= PENDING_SIZE;
    const Value *pending = evaluator->stack + evaluator->depth;
    evaluator->expression = (const MelaExpression *)pending[PENDING_EXPRESSION];
    evaluator->call = (const MelaExpression *)pending[PENDING_CALL];
    evaluator->environment = pending[PENDING_ENVIRONMENT];
    evaluator->base = (size_t)value_integer(pending[PENDING_BASE]);
    push(evaluator, operand);
}

// Inlined into a function that never returns, this would be compiled as cold code.
__attribute__((noinline)) static Value evaluate_all(Evaluator *evaluator) {
    for (;;) {
        const MelaExpression *expression = evaluator->expression;
        MelaExpression *const *operands = expression->operands.items;
        size_t needed = count_needed(expression);
        size_t done = evaluator->depth - evaluator->base;
        for (; done < needed && operands[done]->form == MELA_VARIABLE; done++)
            push(evaluator, value_of(evaluator, operands[done]->variable));
        if (done < needed) {
            await(evaluator, operands[done]);
            continue;
        }
        const MelaExpression *next = hand_over(evaluator, expression);
        Value value = next ? VALUE_NULL : compute(evaluator, expression);
        evaluator->depth = evaluator->base;
        if (next)
            evaluator->expression = next;
        else if (evaluator->depth)
            resume(evaluator, value);
        else
            return value;
    }
}

// The engine.

static void run(Runtime *runtime) {
    Evaluator *evaluator = runtime->engine.state;
    if (evaluator->stack == MAP_FAILED)
        fault_nowhere(runtime, STATUS_FAULT, FAULT_NO_MEMORY);
    Value value = evaluate_all(evaluator);
    if (!mela_is_output(evaluator->entry->result)) {
        mela_show(evaluator, evaluator->entry->result, value);
        output_write(runtime, "\n", 1);
    }
    runtime_exit(runtime, 0);
}

static void visit_roots(Runtime *runtime) {
    Evaluator *evaluator = runtime->engine.state;
    evaluator->environment = heap_visit(runtime, evaluator->environment);
    for (size_t i = 0; i < evaluator->depth; i++)
        evaluator->stack[i] = heap_visit(runtime, evaluator->stack[i]);
}

// A call that repeats is listed once.
static void trace_calls(Runtime *runtime) {
    const Evaluator *evaluator = runtime->engine.state;
    fault_add_position(runtime, evaluator->expression->span);
    const MelaExpression *listed = NULL;
    const MelaExpression *call = evaluator->call;
    for (size_t base = evaluator->base; call;) {
        if (call != listed)
            fault_add_position(runtime, call->span);
        if (!base)
            break;
        listed = call;
        const Value *pending = evaluator->stack + base - PENDING_SIZE;
        call = (const MelaExpression *)pending[PENDING_CALL];
        base = (size_t)value_integer(pending[PENDING_BASE]);
    }
}

int mela_evaluate(Context *context, const MelaFunction *entry, const RuntimeOptions *options) {
    Arena *arena = arena_create(&context->memory);
    Evaluator *evaluator = ARENA_NEW(arena, Evaluator);
    evaluator->scratch = arena_create(&context->memory);
    evaluator->entry = entry;
    evaluator->expression = entry->body;
    evaluator->environment = VALUE_NULL;
    evaluator->stack = mmap(NULL, options->max_stack, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    Engine engine = {.run = run,
                     .visit_roots = visit_roots,
                     .trace_calls = trace_calls,
                     .state = evaluator,
                     .sources = context->sources.items};
    int status = runtime_run(&evaluator->runtime, engine, options);
    if (evaluator->stack != MAP_FAILED)
        munmap(evaluator->stack, options->max_stack);
    arena_destroy(evaluator->scratch);
    arena_destroy(arena);
    return status;
}
