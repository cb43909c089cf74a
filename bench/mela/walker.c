// A plain tree walker for Relay: a recursive evaluator, machine integers, and names in a linked list of
// bindings on C's stack. A command tells its caller how it ended, and a jump or an exception that leaves a
// procedure makes the expressions around the call give up.
#include <stdio.h>
#include <stdlib.h>

#include "tree.h"

typedef enum Ending { NORMAL, RETURNED, JUMPED, RAISED } Ending;

typedef struct Binding {
    Kind kind; // VARIABLE, ARRAY, PROCEDURES or BLOCK
    const char *name;
    long value; // or an array's length, or which entry of a block this is
    long *elements;
    const Node *members; // the procedures or sections, which have the names
    struct Binding *outer;
} Binding;

static Ending ending;
static long outcome; // what was returned or raised
static long blocks_entered;
static long target_block;
static const Node *target_section;

static long evaluate(const Node *node, Binding *scope);
static void execute(const Node *node, Binding *scope);

static Binding *find(Binding *scope, const char *name, Kind kind, const Node **member) {
    for (; scope; scope = scope->outer) {
        const Node *found = scope->members;
        while (found && found->name != name)
            found = found->next;
        if (!found && scope->name != name)
            continue;
        if (scope->kind != kind)
            die("wrong use of", name);
        if (member)
            *member = found;
        return scope;
    }
    die("unknown name", name);
}

static long *element(const Node *node, long index, Binding *scope) {
    const Binding *array = find(scope, node->name, ARRAY, NULL);
    if (index < 0 || index >= array->value)
        die("no such element of", node->name);
    return &array->elements[index];
}

static long call(const Node *actual, const Node *formal, const Node *body, Binding *scope, Binding *inner) {
    if (!actual != !formal)
        die("wrong number of arguments", "");
    if (!actual) {
        execute(body, inner);
        if (ending != RETURNED)
            return 0;
        ending = NORMAL;
        return outcome;
    }
    Binding parameter = actual->kind == SHARE ? *find(scope, actual->name, ARRAY, NULL)
                                              : (Binding){VARIABLE, .value = evaluate(actual, scope)};
    parameter.name = formal->name;
    parameter.outer = inner;
    return ending ? 0 : call(actual->next, formal->next, body, scope, &parameter);
}

static long read_number(void) {
    char word[32];
    if (scanf("%31s", word) != 1)
        die("the input has no more numbers", "");
    return strtol(word, NULL, 10);
}

static long operate(Kind kind, long a, long b) {
    if ((kind == OVER || kind == MODULO) && !b)
        die("division by zero", "");
    switch (kind) {
    case PLUS: return a + b;
    case MINUS: return a - b;
    case TIMES: return a * b;
    case OVER: return a / b;
    case MODULO: return a % b;
    case EQUAL: return a == b;
    case UNEQUAL: return a != b;
    case LESS: return a < b;
    case AT_MOST: return a <= b;
    case GREATER: return a > b;
    default: return a >= b;
    }
}

static long evaluate(const Node *node, Binding *scope) {
    switch (node->kind) {
    case NUMBER: return node->number;
    case NAME: return find(scope, node->name, VARIABLE, NULL)->value;
    case READ: return read_number();
    case CALL: {
        const Node *procedure;
        Binding *group = find(scope, node->name, PROCEDURES, &procedure);
        return call(node->first, procedure->first, procedure->second, scope, group);
    }
    default: break;
    }
    long first = evaluate(node->first, scope);
    if (ending)
        return 0;
    switch (node->kind) {
    case ELEMENT: return *element(node, first, scope);
    case NOT: return !first;
    case NEGATE: return -first;
    case AND: return first ? evaluate(node->second, scope) : 0;
    case OR: return first ? first : evaluate(node->second, scope);
    default: {
        long second = evaluate(node->second, scope);
        return ending ? 0 : operate(node->kind, first, second);
    }
    }
}

static void assign(long *place, const Node *source, Binding *scope) {
    long value = evaluate(source, scope);
    if (!ending)
        *place = value;
}

static void write_line(const Node *item, Binding *scope) {
    for (; item; item = item->next) {
        long value = item->kind == TEXT ? 0 : evaluate(item, scope);
        if (ending)
            return;
        item->kind == TEXT ? printf("%s", item->name) : printf("%ld", value);
    }
    putchar('\n');
}

static void run_block(const Node *node, Binding *scope) {
    Binding block = {BLOCK, .value = ++blocks_entered, .members = node->second, .outer = scope};
    execute(node->first, &block);
    for (const Node *section = node->second;; section = section->next) {
        if (ending == JUMPED && target_block == block.value) {
            ending = NORMAL;
            section = target_section;
        }
        if (ending || !section)
            return;
        execute(section->first, &block);
    }
}

// Runs the commands that follow a declaration, in its scope.
static void declare(const Node *node, Binding *scope) {
    Binding binding = {node->kind, node->name, .outer = scope};
    if (node->kind == PROCEDURES)
        binding.members = node->first;
    else
        binding.value = evaluate(node->first, scope);
    if (ending)
        return;
    if (node->kind == ARRAY && !(binding.elements = calloc((size_t)binding.value + 1, sizeof(long))))
        die("cannot make the array", node->name);
    execute(node->next, &binding);
    if (node->kind == ARRAY)
        free(binding.elements);
}

static void leave(Ending how, long value) {
    if (!ending) {
        ending = how;
        outcome = value;
    }
}

static void execute(const Node *node, Binding *scope) {
    for (long value; node && !ending; node = node->next) {
        switch (node->kind) {
        case ASSIGN: assign(&find(scope, node->name, VARIABLE, NULL)->value, node->second, scope); break;
        case REPLACE:
            value = evaluate(node->first, scope);
            if (!ending)
                assign(element(node, value, scope), node->second, scope);
            break;
        case PERFORM: evaluate(node->first, scope); break;
        case WRITE: write_line(node->first, scope); break;
        case IF: execute(evaluate(node->first, scope) ? node->second : node->third, scope); break;
        case WHILE:
            while (!ending && evaluate(node->first, scope))
                execute(node->second, scope);
            break;
        case RETURN: leave(RETURNED, evaluate(node->first, scope)); break;
        case RAISE: leave(RAISED, evaluate(node->first, scope)); break;
        case TRY:
            execute(node->first, scope);
            if (ending == RAISED) {
                ending = NORMAL;
                execute(node->second, &(Binding){VARIABLE, node->name, outcome, .outer = scope});
            }
            break;
        case BLOCK: run_block(node, scope); break;
        case GOTO:
            target_block = find(scope, node->name, BLOCK, &target_section)->value;
            ending = JUMPED;
            break;
        default: declare(node, scope); return;
        }
    }
}

int main(int count, char **words) {
    if (count != 2)
        die("usage:", "walker FILE");
    execute(parse_file(words[1]), NULL);
    if (ending == RAISED)
        die("uncaught exception", "");
    return EXIT_SUCCESS;
}
