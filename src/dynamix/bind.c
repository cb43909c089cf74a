// Settles what each name in a rule means. A body's `!v` declarations and named blocks are visible throughout
// it, and other variables from their binding on. A quoted block starts with no variables: `~x` reaches out.
#include "dynamix/builtin.h"

typedef enum Role { AS_RULE_PARAMETER, AS_MATCHED, AS_BLOCK, AS_LOCAL } Role;

typedef struct Variable {
    const Symbol *name;
    uint32_t slot;
    Role role;
} Variable;

// The variables of a rule's body, or of a quoted block.
typedef struct Level {
    const struct Level *outer;
    const Body *body;
    uint32_t first; // in the binder's variables, up to `end` or, for the innermost level, all the rest
    uint32_t end;
} Level;

typedef struct Binder {
    Context *context;
    Arena *arena;
    const Dynamix *dynamix;
    Map builtins; // by name: a Callee, or NULL for a name that is known to be none
    Rule *rule;
    Level *level;
    VECTOR(Variable) variables;
} Binder;

#define COMPLAIN(binder, span, ...) report_error((binder)->context, STATUS_DEFINITION, span, __VA_ARGS__)

static void bind_expression(Binder *binder, Expression *expression);

static void introduce(Binder *binder, Name *name, Role role) {
    name->slot = binder->rule->slot_count++;
    VECTOR_PUSH(binder->arena, &binder->variables, (Variable){name->symbol, name->slot, role});
    binder->level->end = binder->variables.count;
}

// Rule parameters and other variables do not hide each other.
static const Variable *find_in(const Binder *binder, const Level *level, const Symbol *name, bool as_rule) {
    for (uint32_t i = level->end; i-- > level->first;) {
        const Variable *variable = &binder->variables.items[i];
        if (variable->name == name && (variable->role == AS_RULE_PARAMETER) == as_rule)
            return variable;
    }
    return NULL;
}

// Each `~` leaves one block; a spliced name is then sought further out too.
static const Variable *find(const Binder *binder, Name name, bool as_rule) {
    const Level *level = binder->level;
    for (uint32_t i = 0; i < name.splices && level; i++)
        level = level->outer;
    for (; level; level = name.splices ? level->outer : NULL) {
        const Variable *variable = find_in(binder, level, name.symbol, as_rule);
        if (variable)
            return variable;
    }
    return NULL;
}

static bool needs_splice(const Binder *binder, Name name, bool as_rule) {
    name.splices++;
    return name.splices == 1 && find(binder, name, as_rule);
}

static bool is_assigned_in(const Body *body, const Symbol *name) {
    FOR_EACH (statement, body)
        if (statement->kind == STATEMENT_ASSIGN && statement->name.symbol == name && !statement->name.splices)
            return true;
    return false;
}

static const char *advice_for_unbound(const Binder *binder, Name name) {
    const char *text = name.symbol->string;
    const Level *outer = binder->level->outer;
    if (name.splices && !outer)
        return "; `~` belongs inside a quoted block";
    if (needs_splice(binder, name, false))
        return string_format(binder->arena, " in this block; write `~%s` for the one outside it", text);
    if (name.splices && is_assigned_in(outer->body, name.symbol))
        return string_format(binder->arena, " yet; declare it outside the block with `!%s`", text);
    Suggestion suggestion = {.wanted = text};
    FOR_EACH (variable, &binder->variables)
        if (variable->name != name.symbol)
            suggestion_offer(&suggestion, variable->name->string);
    return suggestion_hint(binder->arena, &suggestion);
}

static void bind_variable(Binder *binder, Name *name) {
    const Variable *variable = find(binder, *name, false);
    if (variable)
        name->slot = variable->slot;
    else
        COMPLAIN(binder, name->span, "the variable `%s` is not bound%s", name->symbol->string,
                 advice_for_unbound(binder, *name));
}

// Calls

static const Callee *find_builtin(Binder *binder, const Symbol *name) {
    const MapEntry *known = map_find(&binder->builtins, map_key(name));
    if (known)
        return known->pointer;
    const Builtin *builtin = builtin_find(binder->arena, name->string);
    Callee *callee = builtin ? ARENA_NEW(binder->arena, Callee) : NULL;
    if (callee)
        *callee = (Callee){.name = name, .builtin = builtin};
    map_put(binder->arena, &binder->builtins, map_key(name), callee);
    return callee;
}

// A language's rule hides a primitive of the same name, so that a new primitive breaks no definition; but
// only from the modules in its own folder, so that it breaks no library either.
static const Callee *find_callee(Binder *binder, const Symbol *name) {
    const Callee *rules = map_get(&binder->dynamix->callees, map_key(name));
    if (rules)
        FOR_EACH (rule, &rules->rules)
            if (!strcmp((*rule)->module->root, binder->rule->module->root))
                return rules;
    const Callee *builtin = find_builtin(binder, name);
    return builtin ? builtin : rules;
}

static void report_unknown_rule(Binder *binder, Name name) {
    const char *text = name.symbol->string;
    if (needs_splice(binder, name, true)) {
        COMPLAIN(binder, name.span, "inside a quoted block, write `~%s` for the rule parameter", text);
    } else if (name.splices) {
        COMPLAIN(binder, name.span, "there is no rule parameter `%s` outside this block", text);
    } else if (symbol_is(name.symbol, "return")) {
        COMPLAIN(binder, name.span, "`return` takes one value, and is a statement of its own");
    } else {
        Suggestion suggestion = {.wanted = text};
        const Map *callees = &binder->dynamix->callees;
        for (uint32_t i = 0; i < callees->capacity; i++)
            if (callees->entries[i].used)
                suggestion_offer(&suggestion, ((const Callee *)callees->entries[i].pointer)->name->string);
        builtin_suggest(&suggestion);
        COMPLAIN(binder, name.span, "there is no rule or primitive `%s`%s", text,
                 suggestion_hint(binder->arena, &suggestion));
    }
}

static void bind_rule_name(Binder *binder, Expression *rule) {
    const Variable *parameter = find(binder, rule->name, true);
    if (parameter) {
        rule->name.slot = parameter->slot;
        return;
    }
    rule->callee = rule->name.splices ? NULL : find_callee(binder, rule->name.symbol);
    if (!rule->callee)
        report_unknown_rule(binder, rule->name);
}

static const char *count_of(Arena *arena, uint32_t count, const char *noun) {
    return string_format(arena, "%u %s%s", count, noun, count == 1 ? "" : "s");
}

const char *dynamix_arity_problem(Arena *arena, const Callee *callee, uint32_t parameters,
                                  uint32_t arguments) {
    uint32_t wanted_parameters = 0;
    uint32_t wanted_arguments = 0;
    bool or_more = false;
    if (callee->builtin)
        wanted_arguments = builtin_arity(callee->builtin, &or_more);
    // Of several rules that do not fit, the message describes the first of those that come closest.
    int best = -1;
    FOR_EACH (rule, &callee->rules) {
        int fit = ((*rule)->parameter_count == parameters) + ((*rule)->matchers.count == arguments);
        if (fit == 2)
            return NULL;
        if (fit > best) {
            best = fit;
            wanted_parameters = (*rule)->parameter_count;
            wanted_arguments = (*rule)->matchers.count;
        }
    }
    if (parameters != wanted_parameters)
        return string_format(arena, "`%s` takes %s in square brackets, but is given %u", callee->name->string,
                             count_of(arena, wanted_parameters, "rule parameter"), parameters);
    if (arguments == wanted_arguments || (or_more && arguments > wanted_arguments))
        return NULL;
    return string_format(arena, "`%s` takes %s%s, but is given %u", callee->name->string,
                         or_more ? "at least " : "", count_of(arena, wanted_arguments, "argument"),
                         arguments);
}

static void check_arity(Binder *binder, const Expression *call) {
    const Callee *callee = call->head->callee;
    const char *problem = callee ? dynamix_arity_problem(binder->arena, callee, call->head->operands.count,
                                                         call->operands.count)
                                 : NULL;
    if (!problem)
        return;
    COMPLAIN(binder, call->span, "%s", problem);
    if (callee->rules.count)
        report_note(binder->context, callee->rules.items[0]->head, "it is defined here");
}

// Bodies

static void hoist(Binder *binder, Body *body) {
    uint32_t first_hoisted = binder->variables.count;
    FOR_EACH (statement, body) {
        if (statement->kind != STATEMENT_DECLARE && statement->kind != STATEMENT_BLOCK)
            continue;
        const Variable *earlier = find_in(binder, binder->level, statement->name.symbol, false);
        if (earlier && earlier >= binder->variables.items + first_hoisted)
            COMPLAIN(binder, statement->name.span, "`%s` is declared twice", earlier->name->string);
        introduce(binder, &statement->name, statement->kind == STATEMENT_BLOCK ? AS_BLOCK : AS_LOCAL);
    }
}

static void bind_assignment(Binder *binder, Statement *statement) {
    Name *name = &statement->name;
    const Variable *variable = find(binder, *name, false);
    if (!variable && !name->splices) {
        statement->kind = STATEMENT_INTRODUCE;
        introduce(binder, name, AS_LOCAL);
        return;
    }
    if (!variable) {
        COMPLAIN(binder, name->span,
                 "the variable `%s` is not bound; declare it outside the block with `!%s`",
                 name->symbol->string, name->symbol->string);
        return;
    }
    name->slot = variable->slot;
    if (variable->role == AS_BLOCK)
        COMPLAIN(binder, name->span, "`%s` names a block, and cannot be assigned to", name->symbol->string);
    if (variable->role == AS_MATCHED)
        VECTOR_PUSH(binder->arena, &binder->rule->assigned, variable->slot);
}

static void check_return(Binder *binder, const Body *body, const Statement *statement) {
    Span span = statement->expression->span;
    if (binder->level->outer) {
        COMPLAIN(binder, span, "a quoted block cannot return a value; it ends with a jump or a call");
    } else if (binder->rule->continuation.symbol) {
        COMPLAIN(binder, span, "a rule with a continuation gives its value in its head, as in `; %s(value)`",
                 binder->rule->continuation.symbol->string);
    } else {
        const Statement *end = body->items + body->count;
        while (++statement < end)
            if (statement->kind != STATEMENT_DECLARE && statement->kind != STATEMENT_BLOCK)
                break;
        if (statement < end)
            COMPLAIN(binder, span, "`return` must be the last thing that a rule does");
    }
}

static void bind_body(Binder *binder, Body *body) {
    hoist(binder, body);
    FOR_EACH (statement, body) {
        if (statement->kind == STATEMENT_DECLARE)
            continue;
        bind_expression(binder, statement->expression);
        if (statement->kind == STATEMENT_BIND)
            introduce(binder, &statement->name, AS_LOCAL);
        if (statement->kind == STATEMENT_ASSIGN)
            bind_assignment(binder, statement);
        if (statement->returns)
            check_return(binder, body, statement);
    }
}

static void bind_block(Binder *binder, Expression *block) {
    Level *outer = binder->level;
    binder->level = &(Level){outer, &block->body, outer->end, outer->end};
    bind_body(binder, &block->body);
    binder->level = outer;
    binder->variables.count = outer->end;
}

static void bind_expression(Binder *binder, Expression *expression) {
    context_guard_depth(binder->context, expression->span);
    if (expression->kind == EXPRESSION_CALL) {
        bind_expression(binder, expression->head);
        check_arity(binder, expression);
    }
    FOR_EACH (operand, &expression->operands)
        bind_expression(binder, *operand);
    if (expression->kind == EXPRESSION_VARIABLE)
        bind_variable(binder, &expression->name);
    else if (expression->kind == EXPRESSION_RULE)
        bind_rule_name(binder, expression);
    else if (expression->kind == EXPRESSION_BLOCK)
        bind_block(binder, expression);
    else if (expression->kind == EXPRESSION_LIST && expression->head)
        bind_expression(binder, expression->head);
}

static void bind_rule(Binder *binder, Rule *rule) {
    binder->rule = rule;
    binder->level = &(Level){.body = &rule->body};
    binder->variables.count = 0;
    FOR_EACH (name, &rule->variables)
        introduce(binder, name, name->slot < rule->parameter_count ? AS_RULE_PARAMETER : AS_MATCHED);
    if (rule->continuation.symbol)
        introduce(binder, &rule->continuation, AS_BLOCK);
    bind_body(binder, &rule->body);
    if (rule->result)
        bind_expression(binder, rule->result);
    binder->level = NULL;

    Callee *callee = map_get(&binder->dynamix->callees, map_key(rule->name.symbol));
    if (callee->most_slots < rule->slot_count)
        callee->most_slots = rule->slot_count;
}

void dynamix_bind(Context *context, Arena *arena, const Dynamix *dynamix, const Rules *rules) {
    Binder binder = {.context = context, .arena = arena, .dynamix = dynamix};
    FOR_EACH (rule, rules)
        bind_rule(&binder, *rule);
}
