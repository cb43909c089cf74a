// The body of one rule, on forms. Each function has its counterpart in evaluate.c, and finds a fault only
// where that one would fail on every value of the forms.
#include <ctype.h>

#include "dynamix/builtin.h"
#include "dynamix/infer.h"

typedef struct Walk {
    Checker *checker;
    const Rule *rule;
    const Form **slots;
    bool is_alone;
    bool continues; // a primitive has been given the rule's continuation
    // After the last thing that added to the current block. What may have ended it before that is forgotten,
    // since no block relies on a control instruction in its middle.
    unsigned endings;
    const Rule *leaves_open;
    Givers givers;      // of the expression that was inferred last
    const Fault *fault; // the first
} Walk;

static const Form *infer(Walk *walk, const Expression *expression);
static const Form *infer_body(Walk *walk, const Body *body);

static const Form *vague(const Walk *walk, Traits traits) {
    return form_vague(walk->checker, traits);
}

static void add_fault(Walk *walk, Fault fault) {
    if (!walk->fault && walk->endings)
        walk->fault = arena_copy(walk->checker->arena, &fault, sizeof fault);
}

#define FAIL(walk, place, ...) \
    add_fault(walk, (Fault){place, .message = string_format((walk)->checker->arena, __VA_ARGS__)})

// Adds code that has these endings by itself.
static void go_on(Walk *walk, unsigned endings, const Rule *leaves_open) {
    if (!walk->endings || endings == ENDS_UNCHANGED)
        return;
    if (walk->endings == ENDS_IN_CONTROL && endings) {
        // What follows is dead, unless it comes to a continuation.
        walk->endings |= endings & ENDS_OPEN;
        walk->leaves_open = NULL;
        return;
    }
    unsigned before = endings & ENDS_UNCHANGED ? walk->endings & ~(unsigned)ENDS_IN_CONTROL : 0;
    walk->endings = (endings & ~(unsigned)ENDS_UNCHANGED) | before;
    walk->leaves_open = leaves_open;
}

// Demands

static bool is_unmet(const Form *form, Traits wanted) {
    return form->traits && !(form->traits & wanted);
}

// In dead code, no value will do for a run-time one.
static Traits or_dead(const Walk *walk, Traits traits) {
    return walk->endings & ENDS_IN_CONTROL ? traits | MAY_BE_MISSING : traits;
}

static void demand(Walk *walk, Span span, const Form *form, Traits wanted, const char *description) {
    if (is_unmet(form, wanted))
        FAIL(walk, span, "expected %s, but this %s", description, form_describe(walk->checker, form));
}

// `also` is what else will do.
static void demand_operand(Walk *walk, Span span, const Form *form, Traits also) {
    Traits wanted = or_dead(walk, MAY_BE_RUN_TIME | also);
    if (is_unmet(form, wanted))
        FAIL(walk, span, "expected a run-time value, but this %s%s", form_describe(walk->checker, form),
             form->traits == MAY_BE_INTEGER  ? "; make one with `int(...)`"
             : form->traits == MAY_BE_STRING ? "; make one with `int(...)` or `string(...)`"
                                             : "");
    else if (walk->givers.of_term && !also && walk->checker->follows_the_program)
        checker_doubt(walk->checker, map_key(&walk->givers.of_term->body),
                      (Doubt){walk->givers.of_term->head, "this rule gives a compile-time value", span,
                              "a run-time value is needed here"});
}

// Terms

static const Form *keep(Walk *walk, const Form *form) {
    Traits moved = MAY_BE_COMPUTED | MAY_BE_MISSING;
    if (!(form->traits & moved))
        return form;
    bool is_held = form->traits & or_dead(walk, MAY_BE_COMPUTED) || form->traits == MAY_BE_MISSING;
    return vague(walk, (form->traits & ~moved) | (is_held ? MAY_BE_HELD : 0));
}

static const Form *infer_to_keep(Walk *walk, const Expression *expression) {
    const Form *form = infer(walk, expression);
    demand(walk, expression->span, form, or_dead(walk, MAY_BE_VALUE), "a value");
    return keep(walk, form);
}

static const Form **infer_operands(Walk *walk, const Expression *expression) {
    const Form **forms = ARENA_ARRAY(walk->checker->arena, const Form *, expression->operands.count);
    for (uint32_t i = 0; i < expression->operands.count; i++)
        forms[i] = infer_to_keep(walk, expression->operands.items[i]);
    return forms;
}

static const Form *infer_compound(Walk *walk, const Expression *expression, TermKind kind) {
    const Symbol *symbol = kind == TERM_APPLICATION ? expression->name.symbol : NULL;
    return form_shape(walk->checker, kind, symbol, infer_operands(walk, expression),
                      expression->operands.count);
}

static const Form *infer_list(Walk *walk, const Expression *expression) {
    const Form **elements = infer_operands(walk, expression);
    const Form *list = form_shape(walk->checker, TERM_NIL, NULL, NULL, 0);
    if (expression->head) {
        list = infer_to_keep(walk, expression->head);
        demand(walk, expression->head->span, list, MAY_BE_LIST, "a compile-time list");
        if (list->traits & ~(Traits)MAY_BE_LIST)
            list = vague(walk, MAY_BE_LIST);
    }
    for (uint32_t i = expression->operands.count; i--;)
        list = form_shape(walk->checker, TERM_CONS, NULL, (const Form *[]){elements[i], list}, 2);
    return list;
}

// Gives the first operand.
static const Form *infer_static(Walk *walk, const Expression *expression, Traits wanted, const char *what) {
    const Form *first = NULL;
    FOR_EACH (operand, &expression->operands) {
        const Form *form = infer(walk, *operand);
        demand(walk, (*operand)->span, form, wanted, what);
        first = first ? first : form;
    }
    return first && !(first->traits & ~wanted) ? first : vague(walk, wanted);
}

// Statements

static void infer_block(Walk *walk, const Expression *block) {
    Walk outer = *walk;
    walk->endings = outer.endings ? ENDS_OPEN : 0;
    walk->leaves_open = NULL;
    infer_body(walk, &block->body);
    if (infer_lacks_final_jump(walk->checker, block->span, walk->endings, walk->leaves_open))
        FAIL(walk, block->span, NO_FINAL_JUMP);
    walk->endings = walk->endings ? outer.endings : 0;
    walk->leaves_open = outer.leaves_open;
}

static void infer_bind(Walk *walk, const Statement *statement) {
    Span span = statement->expression->span;
    const Form *form = infer(walk, statement->expression);
    demand(walk, span, form, MAY_BE_VALUE, "a compile-time value");
    if (is_unmet(form, MAY_BE_KEPT))
        FAIL(walk, span, BINDS_RUN_TIME, statement->name.symbol->string);
    else if (walk->givers.of_computed && walk->checker->follows_the_program)
        checker_doubt(walk->checker, checker_span_key(span),
                      (Doubt){span,
                              string_format(walk->checker->arena, "for some programs: " BINDS_RUN_TIME,
                                            statement->name.symbol->string),
                              walk->givers.of_computed->head, "this rule, for one, gives a run-time value"});
    walk->slots[statement->name.slot] = keep(walk, form);
}

static void infer_assign(Walk *walk, const Statement *statement) {
    const Name *name = &statement->name;
    Span span = statement->expression->span;
    const Form *form = infer(walk, statement->expression);
    if (is_unmet(form, MAY_BE_RUN_TIME | MAY_BE_MISSING | MAY_BE_INTEGER | MAY_BE_STRING))
        FAIL(walk, span, "`<-` binds a run-time value, but this %s; write `%s = ...`",
             form_describe(walk->checker, form), name->symbol->string);
    demand_operand(walk, span, form, 0);
    if (name->splices)
        demand(walk, name->span, walk->slots[name->slot], MAY_BE_HELD, "a run-time variable");
    walk->slots[name->slot] = vague(walk, MAY_BE_HELD);
    go_on(walk, ENDS_OPEN, NULL);
}

static const Form *infer_body(Walk *walk, const Body *body) {
    FOR_EACH (statement, body)
        if (statement->kind == STATEMENT_DECLARE || statement->kind == STATEMENT_BLOCK)
            walk->slots[statement->name.slot] = vague(walk, MAY_BE_HELD);
    const Form *value = vague(walk, MAY_BE_MISSING);
    Givers givers = {0};
    FOR_EACH (statement, body) {
        if (statement->kind == STATEMENT_BLOCK)
            infer_block(walk, statement->expression);
        if (statement->kind == STATEMENT_BLOCK || statement->kind == STATEMENT_DECLARE)
            continue;
        value = vague(walk, MAY_BE_MISSING);
        if (statement->kind == STATEMENT_EXPRESSION)
            value = infer(walk, statement->expression);
        else if (statement->kind == STATEMENT_BIND)
            infer_bind(walk, statement);
        else
            infer_assign(walk, statement);
        givers = statement->kind == STATEMENT_EXPRESSION ? walk->givers : (Givers){0};
    }
    walk->givers = givers;
    return value;
}

// Primitives

// No primitive adds a bare register, so an entry that names that operation says nothing of what it adds.
static bool adds_known_code(const Builtin *builtin) {
    return builtin->gives == GIVES_CODE && builtin->operation != ROGER_REGISTER;
}

static void demand_label(Walk *walk, Span span, const Form *form, const char *constructor, const char *what) {
    bool is_other = form->kind == FORM_SHAPE && form->traits == MAY_BE_APPLICATION &&
                    !symbol_is(form->symbol, constructor);
    demand(walk, span, form, is_other ? 0 : MAY_BE_APPLICATION, what);
}

static void demand_elements(Walk *walk, Span span, const Form *list, Traits wanted, const char *what) {
    for (; list->kind == FORM_SHAPE && list->traits & MAY_BE_LIST && list->count; list = list->children[1])
        demand(walk, span, list->children[0], wanted, what);
    if (list->kind == FORM_LIST && list->type)
        demand(walk, span, list->children[0], wanted, what);
}

static void demand_argument(Walk *walk, const Builtin *builtin, char kind, Span span, const Form *form) {
    switch (kind) {
    case WANTS_BYTE:
    case WANTS_INTEGER: demand(walk, span, form, MAY_BE_INTEGER, "a compile-time integer"); break;
    case WANTS_TAG:
    case WANTS_STRING: demand(walk, span, form, MAY_BE_STRING, "a compile-time string"); break;
    case WANTS_LITERAL:
        demand(walk, span, form, MAY_BE_INTEGER | MAY_BE_STRING, "a compile-time integer or string");
        break;
    case WANTS_NAME: demand(walk, span, form, MAY_BE_STRING, "a name in the program"); break;
    case WANTS_SEQUENCE:
        demand(walk, span, form, MAY_BE_LIST | MAY_BE_TUPLE | MAY_BE_STRING,
               "a compile-time list, tuple or string");
        break;
    case WANTS_LIST:
        demand(walk, span, form, MAY_BE_LIST, "a compile-time list");
        if (adds_known_code(builtin))
            demand_elements(walk, span, form, MAY_BE_HELD, "each element to be a run-time value");
        break;
    case WANTS_PATH:
        demand(walk, span, form, or_dead(walk, MAY_BE_LIST | MAY_BE_INTEGER | MAY_BE_RUN_TIME),
               "a path or an index");
        demand_elements(walk, span, form, MAY_BE_APPLICATION | MAY_BE_INTEGER | MAY_BE_HELD,
                        "each step to be a link label or an index");
        break;
    case WANTS_LINK: demand_label(walk, span, form, LINK_LABEL, "a link label such as `&P`"); break;
    case WANTS_CONTINUATION:
        demand_label(walk, span, form, CONTINUATION_LABEL, "a continuation label such as `$ret`");
        break;
    default:
        if (isalpha((unsigned char)kind))
            demand_operand(walk, span, form, kind == 'f' ? MAY_BE_LIST : kind == 's' ? MAY_BE_STRING : 0);
        else
            demand(walk, span, form, MAY_BE_VALUE, "a value");
    }
}

// Of a call that nothing is known about.
static const Form *infer_unknown(Walk *walk) {
    go_on(walk, ENDS_OPEN | ENDS_IN_CONTROL, NULL);
    return vague(walk, MAY_BE_VALUE | MAY_BE_MISSING);
}

static const Form *infer_code(Walk *walk, const Builtin *builtin) {
    if (!adds_known_code(builtin))
        return infer_unknown(walk);
    RogerRole role = roger_role(&(RogerNode){builtin->operation, .immediate = builtin->immediate});
    if (role == ROLE_VALUE)
        return vague(walk, code_is_held(builtin->operation) ? MAY_BE_HELD : MAY_BE_COMPUTED);
    go_on(walk, role == ROLE_CONTROL ? ENDS_IN_CONTROL : ENDS_OPEN, NULL);
    return vague(walk, MAY_BE_MISSING);
}

static const Form *infer_builtin(Walk *walk, const Expression *call, const Builtin *builtin) {
    const Form *last = vague(walk, MAY_BE_MISSING);
    const char *kind = builtin->parameters;
    FOR_EACH (entry, &call->operands) {
        const Expression *operand = *entry;
        last = infer(walk, operand);
        demand_argument(walk, builtin, *kind, operand->span, last);
        walk->continues |= adds_known_code(builtin) && operand->kind == EXPRESSION_VARIABLE &&
                           operand->name.slot == walk->rule->continuation.slot;
        kind += kind[1] != '*';
    }
    walk->givers = (Givers){0};
    switch (builtin->gives) {
    case GIVES_CODE: return infer_code(walk, builtin);
    case GIVES_INTEGER: return vague(walk, MAY_BE_INTEGER);
    case GIVES_STRING: return vague(walk, MAY_BE_STRING);
    case GIVES_LIST: return vague(walk, MAY_BE_LIST);
    case GIVES_NOTHING: return vague(walk, MAY_BE_MISSING);
    case GIVES_ARGUMENT: return last;
    case GIVES_UP: go_on(walk, 0, NULL); break;
    }
    return vague(walk, 0);
}

// Calls

// A FORM_RULE, unless it is a parameter that is not known.
static const Form *infer_rule_name(Walk *walk, const Expression *name) {
    const Form *known =
        name->callee ? form_rule(walk->checker, name->callee, NULL, 0) : walk->slots[name->name.slot];
    if (known->kind != FORM_RULE || !name->operands.count)
        return known;
    Forms parameters = {0};
    for (uint32_t i = 0; i < known->count; i++)
        VECTOR_PUSH(walk->checker->arena, &parameters, known->children[i]);
    FOR_EACH (operand, &name->operands)
        VECTOR_PUSH(walk->checker->arena, &parameters, infer(walk, *operand));
    return form_rule(walk->checker, known->callee, parameters.items, parameters.count);
}

static bool looks_inside(const Pattern *pattern) {
    while (pattern->kind == PATTERN_BIND && pattern->count)
        pattern = pattern->children[0];
    return pattern->kind == PATTERN_SHAPE;
}

// A term that no rule covers may be covered later; a run-time value never can be.
static void explain_no_match(Walk *walk, const Expression *call, const Callee *callee,
                             const Form *arguments) {
    Checker *checker = walk->checker;
    for (uint32_t i = 0; i < arguments->count; i++) {
        bool is_needed = true;
        FOR_EACH (rule, &callee->rules)
            is_needed &=
                (*rule)->matchers.count != arguments->count || looks_inside((*rule)->matchers.items[i]);
        if (is_needed && is_unmet(arguments->children[i], MAY_BE_TERM)) {
            FAIL(walk, call->operands.items[i]->span,
                 "`%s` matches a compile-time value here, but this is known only at run time",
                 callee->name->string);
            return;
        }
    }
    if (walk->is_alone)
        checker_doubt(checker, checker_span_key(call->span),
                      (Doubt){call->span,
                              string_format(checker->arena, "no rule `%s` can match these arguments",
                                            callee->name->string),
                              callee->rules.items[0]->head, "it is defined here"});
}

static const Form *infer_application(Walk *walk, const Expression *call) {
    const Form *rule = infer_rule_name(walk, call->head);
    if (rule->kind != FORM_RULE) {
        FOR_EACH (operand, &call->operands)
            infer(walk, *operand);
        walk->givers = (Givers){0};
        return infer_unknown(walk);
    }
    const char *problem =
        dynamix_arity_problem(walk->checker->arena, rule->callee, rule->count, call->operands.count);
    if (problem) {
        FAIL(walk, call->span, "%s", problem);
        return infer_unknown(walk);
    }
    if (rule->callee->builtin)
        return infer_builtin(walk, call, rule->callee->builtin);
    const Form *arguments = infer_compound(walk, call, TERM_TUPLE);
    if (!walk->endings)
        return vague(walk, 0);
    Outcome outcome = infer_call(walk->checker, call->span, rule, arguments);
    if (!outcome.may_match)
        explain_no_match(walk, call, rule->callee, arguments);
    if (outcome.fault && walk->endings != ENDS_IN_CONTROL)
        add_fault(walk, (Fault){call->span, .cause = outcome.fault, .callee = rule->callee});
    go_on(walk, outcome.endings, outcome.leaves_open);
    walk->givers = outcome.givers;
    return outcome.value;
}

static const Form *infer_other(Walk *walk, const Expression *expression) {
    switch (expression->kind) {
    case EXPRESSION_CONSTANT: return form_of_term(walk->checker, expression->constant);
    case EXPRESSION_VARIABLE: return walk->slots[expression->name.slot];
    case EXPRESSION_CONSTRUCTOR: return infer_compound(walk, expression, TERM_APPLICATION);
    case EXPRESSION_TUPLE: return infer_compound(walk, expression, TERM_TUPLE);
    case EXPRESSION_LIST: return infer_list(walk, expression);
    case EXPRESSION_PLACE: return infer_static(walk, expression, MAY_BE_TERM, "a term");
    case EXPRESSION_RULE: return infer_rule_name(walk, expression);
    case EXPRESSION_BLOCK: infer_block(walk, expression); return vague(walk, MAY_BE_HELD);
    default:
        infer_static(walk, expression, MAY_BE_INTEGER, "a compile-time integer");
        return vague(walk, MAY_BE_INTEGER);
    }
}

static const Form *infer(Walk *walk, const Expression *expression) {
    context_guard_depth(walk->checker->context, expression->span);
    if (expression->kind == EXPRESSION_CALL)
        return infer_application(walk, expression);
    const Form *form = infer_other(walk, expression);
    walk->givers = (Givers){0};
    return form;
}

Outcome infer_rule(Checker *checker, const Rule *rule, const Form **slots, bool is_alone) {
    Walk walk = {checker, rule, slots, is_alone, .endings = ENDS_UNCHANGED};
    if (rule->continuation.symbol)
        slots[rule->continuation.slot] = vague(&walk, MAY_BE_HELD);
    const Form *value = infer_body(&walk, &rule->body);
    if (rule->continuation.symbol && walk.endings) {
        walk.endings = walk.continues ? ENDS_OPEN : walk.endings | ENDS_OPEN;
        walk.leaves_open = NULL;
        walk.givers = (Givers){0};
        value = rule->result ? infer(&walk, rule->result) : vague(&walk, MAY_BE_MISSING);
    }
    return (Outcome){walk.endings ? value : vague(&walk, 0),
                     walk.endings,
                     true,
                     walk.fault,
                     walk.givers,
                     walk.leaves_open};
}
