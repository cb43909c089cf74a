// Applies rules to a program. This is an interpreter whose side effect is Roger: it evaluates a rule's
// statements in order, and the primitives among them add to the current block.
#include "base/coverage.h"
#include "dynamix/builtin.h"
#include "dynamix/frame_checks.h"
#include "dynamix/paths.h"

// A definition that nests or repeats rules far beyond the size of its input is taken to loop.
enum { SPARE_DEPTH = 50000, DEPTH_PER_BYTE = 4, SPARE_STEPS = 5000000, STEPS_PER_BYTE = 200 };
enum { STACK_RESERVE = 1 << 20 };

// A rule or primitive as a rule parameter, with the parameters that it has been given itself.
typedef struct Closure {
    Opaque opaque;
    const Callee *callee;
    uint32_t count;
    Term *parameters[];
} Closure;

static void print_closure(Context *context, Buffer *out, const Opaque *object) {
    (void)context;
    buffer_add_string(out, ((const Closure *)object)->callee->name->string);
}

static const OpaqueClass CLOSURE_CLASS = {print_closure};

static Term *evaluate(Compiler *compiler, const Expression *expression);
static Term *run_body(Compiler *compiler, const Body *body);

static Term **slot_of(const Compiler *compiler, const Name *name) {
    return &compiler->application->slots[name->slot];
}

// Arrays of slots and of arguments are most of what an application allocates, and none outlives it.
static Term **borrow_array(Compiler *compiler, uint32_t length) {
    Term **array = length && length <= LARGEST_SPARE_ARRAY ? compiler->spare_arrays[length] : NULL;
    if (!array)
        return ARENA_ARRAY(compiler->arena, Term *, length);
    compiler->spare_arrays[length] = (Term **)array[0];
    return array;
}

static void return_array(Compiler *compiler, Term **array, uint32_t length) {
    if (length && length <= LARGEST_SPARE_ARRAY) {
        array[0] = (Term *)compiler->spare_arrays[length];
        compiler->spare_arrays[length] = array;
    }
}

static bool has_kind(const Term *value, OperandKind kind) {
    const Operand *operand = code_operand(value);
    return operand && operand->kind == kind;
}

// Terms

// For a value that is passed on or stored. A run-time variable stands for itself, not for its present value.
static Term *evaluate_to_keep(Compiler *compiler, const Expression *expression) {
    if (expression->kind == EXPRESSION_VARIABLE)
        return *slot_of(compiler, &expression->name);
    Term *value = evaluate(compiler, expression);
    if (!value && !code_is_dead(&compiler->code))
        compiler_mismatch(compiler, expression->span, "a value", NULL);
    return value ? code_keep(&compiler->code, value) : builtin_need_operand(compiler, expression->span, NULL);
}

static void evaluate_operands(Compiler *compiler, const Expression *expression, Term **values) {
    FOR_EACH (operand, &expression->operands)
        *values++ = evaluate_to_keep(compiler, *operand);
}

static Term *evaluate_compound(Compiler *compiler, const Expression *expression, TermKind kind) {
    Term *term = term_new(compiler->arena, kind, expression->operands.count);
    term->symbol = expression->name.symbol;
    evaluate_operands(compiler, expression, term->children);
    return term;
}

static Term *evaluate_list(Compiler *compiler, const Expression *expression) {
    Term **elements = ARENA_ARRAY(compiler->arena, Term *, expression->operands.count);
    evaluate_operands(compiler, expression, elements);
    Term *tail = expression->head ? evaluate_to_keep(compiler, expression->head) : NULL;
    if (tail && tail->kind != TERM_CONS && tail->kind != TERM_NIL)
        compiler_mismatch(compiler, expression->head->span, "a compile-time list", tail);
    return term_list(compiler->arena, elements, expression->operands.count, tail);
}

static const Term *evaluate_static(Compiler *compiler, const Expression *expression, bool integer) {
    const Term *value = evaluate(compiler, expression);
    if (!value || code_operand(value) || (integer && value->kind != TERM_INTEGER))
        compiler_mismatch(compiler, expression->span, integer ? "a compile-time integer" : "a term", value);
    return value;
}

static Term *evaluate_place(Compiler *compiler, const Expression *expression) {
    const Term *term = evaluate_static(compiler, expression->operands.items[0], false);
    return term_at(compiler->arena, term, evaluate_static(compiler, expression->operands.items[1], false));
}

static Term *evaluate_arithmetic(Compiler *compiler, const Expression *expression) {
    int64_t left = evaluate_static(compiler, expression->operands.items[0], true)->integer;
    int64_t right = evaluate_static(compiler, expression->operands.items[1], true)->integer;
    Term *result = term_integer(compiler->arena, 0);
    if (expression->kind == EXPRESSION_ADD        ? __builtin_add_overflow(left, right, &result->integer)
        : expression->kind == EXPRESSION_SUBTRACT ? __builtin_sub_overflow(left, right, &result->integer)
                                                  : __builtin_mul_overflow(left, right, &result->integer))
        compiler_fail(compiler, expression->span, "the result does not fit in 64 bits");
    return result;
}

// Statements

static Term *evaluate_block(Compiler *compiler, const Expression *block, Term *label) {
    code_divert(&compiler->code, label);
    run_body(compiler, &block->body);
    if (!code_is_dead(&compiler->code))
        compiler_fail(compiler, block->span, NO_FINAL_JUMP);
    code_resume(&compiler->code);
    return label;
}

static void run_bind(Compiler *compiler, const Statement *statement) {
    const Expression *expression = statement->expression;
    bool is_alias = expression->kind == EXPRESSION_VARIABLE;
    Term *value = is_alias ? *slot_of(compiler, &expression->name) : evaluate(compiler, expression);
    if (!value)
        compiler_mismatch(compiler, expression->span, "a compile-time value", NULL);
    if (has_kind(value, OPERAND_PENDING) && code_operand(value)->node->operation != ROGER_REGISTER)
        compiler_fail(compiler, expression->span, BINDS_RUN_TIME, statement->name.symbol->string);
    *slot_of(compiler, &statement->name) = code_keep(&compiler->code, value);
}

static void run_assign(Compiler *compiler, const Statement *statement) {
    const Name *name = &statement->name;
    Term *value = evaluate(compiler, statement->expression);
    if (value && !code_operand(value) && value->kind != TERM_INTEGER && value->kind != TERM_STRING)
        compiler_fail(
            compiler, statement->expression->span,
            "`<-` binds a run-time value, but this is the compile-time value `%s`; write `%s = ...`",
            compiler_show(compiler, value), name->symbol->string);
    value = builtin_need_operand(compiler, statement->expression->span, value);
    Term **variable = slot_of(compiler, name);
    if (statement->kind == STATEMENT_INTRODUCE || !has_kind(*variable, OPERAND_REGISTER)) {
        if (name->splices)
            compiler_fail(compiler, name->span, "`%s` is not a run-time variable, but `%s`",
                          name->symbol->string, compiler_show(compiler, *variable));
        *variable = code_new_register(&compiler->code);
    }
    code_assign(&compiler->code, *variable, value);
}

// The value is that of the last statement, leaving aside declarations and named blocks.
static Term *run_body(Compiler *compiler, const Body *body) {
    Code *code = &compiler->code;
    FOR_EACH (statement, body) {
        if (statement->kind == STATEMENT_DECLARE)
            *slot_of(compiler, &statement->name) = code_new_register(code);
        else if (statement->kind == STATEMENT_BLOCK)
            *slot_of(compiler, &statement->name) = code_new_label(code, statement->name.symbol);
    }
    Term *value = NULL;
    FOR_EACH (statement, body) {
        if (statement->kind == STATEMENT_BLOCK)
            evaluate_block(compiler, statement->expression, *slot_of(compiler, &statement->name));
        if (statement->kind == STATEMENT_BLOCK || statement->kind == STATEMENT_DECLARE)
            continue;
        code_discard(code, value);
        value = NULL;
        if (statement->kind == STATEMENT_EXPRESSION)
            value = evaluate(compiler, statement->expression);
        else if (statement->kind == STATEMENT_BIND)
            run_bind(compiler, statement);
        else
            run_assign(compiler, statement);
    }
    return value;
}

// Applications

// An application is about its first argument from the program, if that has a constructor.
static const Term *subject_of(const Compiler *compiler, Term *const *arguments, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (arguments[i]->span.source)
            return arguments[i]->kind == TERM_APPLICATION ? arguments[i] : compiler->application->subject;
    return compiler->application->subject;
}

static Term *type_of(const void *analysis, const Term *term) {
    return analysis ? analysis_type_of(analysis, term) : NULL;
}

static const Rule *select_rule(Compiler *compiler, const Closure *closure, Term *const *arguments,
                               uint32_t count, Term **slots) {
    Matcher matcher = {compiler->context, slots, type_of, .types = compiler->analysis};
    FOR_EACH (candidate, &closure->callee->rules) {
        const Rule *rule = *candidate;
        bool matches = rule->parameter_count == closure->count && rule->matchers.count == count;
        for (uint32_t i = 0; matches && i < count; i++)
            matches = pattern_match(&matcher, rule->matchers.items[i], arguments[i]) == MATCH_YES;
        if (matches)
            return rule;
    }
    return NULL;
}

static _Noreturn void report_no_rule(Compiler *compiler, Span call, const Callee *callee,
                                     Term *const *arguments, uint32_t count) {
    Buffer shown = {.arena = compiler->arena};
    for (uint32_t i = 0; i < count; i++) {
        const Term *type = type_of(compiler->analysis, arguments[i]);
        buffer_printf(&shown, "%s%s%s%s", i ? ", " : "", compiler_show(compiler, arguments[i]),
                      type ? " : " : "", type ? compiler_show(compiler, type) : "");
    }
    report_error(compiler->context, STATUS_DEFINITION, call, "no rule matches `%s(%s)`", callee->name->string,
                 buffer_string(&shown));
    for (uint32_t i = 0; i < count; i++)
        if (arguments[i]->kind == TERM_APPLICATION &&
            compiler_note_near_rule(compiler, callee, i, arguments[i]))
            break;
    compiler_give_up(compiler, subject_of(compiler, arguments, count));
}

static void check_progress(Compiler *compiler, Span call, const Callee *callee) {
    uint64_t size = compiler->input_size;
    bool out_of_stack =
        (uintptr_t)__builtin_frame_address(0) < compiler->context->stack_floor + STACK_RESERVE;
    if (compiler->depth > (out_of_stack ? size : SPARE_DEPTH + DEPTH_PER_BYTE * size) ||
        ++compiler->steps > SPARE_STEPS + STEPS_PER_BYTE * size)
        compiler_fail(compiler, call, "`%s` seems to apply itself without end", callee->name->string);
    if (out_of_stack)
        context_too_deep(compiler->context, compiler->code.span);
}

static Term *run_rule(Compiler *compiler, const Rule *rule, Term **slots) {
    Code *code = &compiler->code;
    // A constant that the rule goes on to change needs a register from the start, since it may loop.
    FOR_EACH (slot, &rule->assigned) {
        Term *value = slots[*slot];
        if (code_operand(value) && !has_kind(value, OPERAND_REGISTER)) {
            slots[*slot] = code_new_register(code);
            code_assign(code, slots[*slot], value);
        }
    }
    if (!rule->continuation.symbol)
        return run_body(compiler, &rule->body);
    slots[rule->continuation.slot] = code_new_label(code, rule->continuation.symbol);
    code_discard(code, run_body(compiler, &rule->body));
    code_join(code, slots[rule->continuation.slot]);
    return rule->result ? evaluate(compiler, rule->result) : NULL;
}

static Term *apply_rules(Compiler *compiler, Span call, const Closure *closure, Term *const *arguments,
                         uint32_t count) {
    check_progress(compiler, call, closure->callee);
    Term **slots = borrow_array(compiler, closure->callee->most_slots);
    const Rule *rule = select_rule(compiler, closure, arguments, count, slots);
    if (!rule)
        report_no_rule(compiler, call, closure->callee, arguments, count);
    coverage_reach(compiler->context, rule->head);
    for (uint32_t i = 0; i < closure->count; i++)
        slots[i] = closure->parameters[i];

    Application application = {compiler->application, rule, call, subject_of(compiler, arguments, count),
                               slots};
    compiler->application = &application;
    compiler->code.span = application.subject->span;
    compiler->depth++;
    Term *value = run_rule(compiler, rule, slots);
    return_array(compiler, slots, closure->callee->most_slots);
    compiler->depth--;
    compiler->application = application.caller;
    compiler->code.span = application.caller->subject->span;
    return value;
}

// No rule is written for a placeholder, and the statics know little of what depends on one. So in an
// incomplete program, the code of an application that fails stops at that point.
static Term *apply_or_stop(Compiler *compiler, Span call, const Closure *closure, Term *const *arguments,
                           uint32_t count) {
    if (!compiler->context->placeholders.count)
        return apply_rules(compiler, call, closure, arguments, count);
    const Compiler before = *compiler;
    const ReportMark mark = report_mark(compiler->context);
    const uint32_t diversions = compiler->code.set_aside.count;
    if (!setjmp(compiler->escape)) {
        Term *value = apply_rules(compiler, call, closure, arguments, count);
        memcpy(compiler->escape, before.escape, sizeof(jmp_buf));
        return value;
    }
    memcpy(compiler->escape, before.escape, sizeof(jmp_buf));
    if (compiler->is_refused)
        longjmp(compiler->escape, 1);
    report_forget_since(compiler->context, mark);
    compiler->application = before.application;
    compiler->depth = before.depth;
    Term *value = compiler_stop_at_placeholder(compiler, subject_of(compiler, arguments, count), diversions);
    compiler->code.span = before.code.span;
    return value;
}

// `x[y]`, where x is a rule parameter, adds to the parameters that x came with.
static Closure *evaluate_rule_name(Compiler *compiler, const Expression *name) {
    Closure bare = {.callee = name->callee};
    const Closure *known = name->callee ? &bare : (const Closure *)(*slot_of(compiler, &name->name))->opaque;
    uint32_t count = known->count + name->operands.count;
    Closure *closure = arena_allocate(compiler->arena, sizeof(Closure) + count * sizeof(Term *));
    *closure = (Closure){{&CLOSURE_CLASS}, known->callee, count};
    for (uint32_t i = 0; i < known->count; i++)
        closure->parameters[i] = known->parameters[i];
    evaluate_operands(compiler, name, closure->parameters + known->count);
    return closure;
}

static Term *apply_builtin(Compiler *compiler, const Expression *call, const Builtin *builtin,
                           Term **arguments) {
    Use use = {compiler, builtin, call, arguments, call->operands.count};
    for (uint32_t i = 0; i < use.count; i++)
        arguments[i] = builtin_accept(&use, i, evaluate(compiler, call->operands.items[i]));
    return builtin->apply(&use);
}

static Term *evaluate_call(Compiler *compiler, const Expression *call) {
    Closure bare = {.callee = call->head->callee};
    bool is_bare = bare.callee && !call->head->operands.count;
    const Closure *closure = is_bare ? &bare : evaluate_rule_name(compiler, call->head);
    uint32_t count = call->operands.count;
    const char *problem =
        call->head->callee ? NULL
                           : dynamix_arity_problem(compiler->arena, closure->callee, closure->count, count);
    if (problem)
        compiler_fail(compiler, call->span, "%s", problem);
    Term **arguments = borrow_array(compiler, count);
    Term *value;
    if (closure->callee->builtin) {
        value = apply_builtin(compiler, call, closure->callee->builtin, arguments);
    } else {
        evaluate_operands(compiler, call, arguments);
        value = apply_or_stop(compiler, call->span, closure, arguments, count);
    }
    return_array(compiler, arguments, count);
    return value;
}

static Term *evaluate(Compiler *compiler, const Expression *expression) {
    context_guard_depth(compiler->context, expression->span);
    switch (expression->kind) {
    case EXPRESSION_CONSTANT: return expression->constant;
    case EXPRESSION_VARIABLE: return code_read(&compiler->code, *slot_of(compiler, &expression->name));
    case EXPRESSION_CONSTRUCTOR: return evaluate_compound(compiler, expression, TERM_APPLICATION);
    case EXPRESSION_TUPLE: return evaluate_compound(compiler, expression, TERM_TUPLE);
    case EXPRESSION_LIST: return evaluate_list(compiler, expression);
    case EXPRESSION_PLACE: return evaluate_place(compiler, expression);
    case EXPRESSION_ADD:
    case EXPRESSION_SUBTRACT:
    case EXPRESSION_MULTIPLY: return evaluate_arithmetic(compiler, expression);
    case EXPRESSION_BLOCK:
        return evaluate_block(compiler, expression,
                              code_new_label(&compiler->code, compiler->application->rule->name.symbol));
    case EXPRESSION_RULE:
        return term_opaque(compiler->arena, &evaluate_rule_name(compiler, expression)->opaque);
    case EXPRESSION_CALL: return evaluate_call(compiler, expression);
    }
    return NULL;
}

// The whole program

static void apply_eval(Compiler *compiler, Term *program) {
    const Dynamix *dynamix = compiler->dynamix;
    const Callee *eval = map_get(&dynamix->callees, map_key(context_symbol(compiler->context, "eval")));
    if (!eval)
        compiler_fail(compiler, dynamix->header, NO_EVAL);
    Closure closure = {.callee = eval};
    Span head = eval->rules.items[0]->head;
    apply_or_stop(compiler, head, &closure, &program, 1);
    if (!code_is_dead(&compiler->code)) {
        Term **slots = ARENA_ARRAY(compiler->arena, Term *, eval->most_slots);
        compiler_fail(compiler, select_rule(compiler, &closure, &program, 1, slots)->head, NO_LAST_JUMP);
    }
}

static bool try_compile(Compiler *compiler, Term *program) {
    if (setjmp(compiler->escape))
        return false;
    apply_eval(compiler, program);
    if (compiler->context->placeholders.count)
        compiler_close_blocks(compiler, program);
    if (compiler->frame_checks)
        frame_checks_finish(compiler);
    return true;
}

RogerProgram *dynamix_compile(Context *context, Arena *arena, const Dynamix *dynamix, Term *program,
                              const Analysis *analysis, bool checks_frames) {
    Application outermost = {.subject = program};
    Compiler compiler = {.context = context,
                         .arena = arena_create(&context->memory),
                         .dynamix = dynamix,
                         .analysis = analysis,
                         .application = &outermost,
                         .link_label = context_symbol(context, LINK_LABEL),
                         .continuation_label = context_symbol(context, CONTINUATION_LABEL)};
    FOR_EACH (source, &context->sources)
        compiler.input_size += (*source)->length;
    code_start(&compiler.code, context, compiler.arena, arena);
    compiler.code.program->initial_size = (uint32_t)dynamix->init_size;
    paths_start(&compiler);
    if (checks_frames)
        frame_checks_start(&compiler);
    bool compiled = try_compile(&compiler, program);
    paths_finish(&compiler);
    arena_destroy(compiler.arena);
    return compiled ? compiler.code.program : NULL;
}
