// The generalised LR parser. Stacks share their nodes in a graph. A level is a position at which some token
// ended; its tokens are all that the lexer finds there, after any layout, of the terminals that its states
// can use. Tokens differ in length, so shifts wait in a queue for their level.
//
// A reduction walks down the graph one edge at a time. Nodes of the current level may still gain edges, so a
// walk that passes one stays there to follow them too: that is all that empty and cyclic rules need.
// While there is one stack, one token and one action, a plain LR loop runs instead.
#include "syntax/parser.h"

// After this many reductions that do not shorten the stack, the plain loop suspects a cycle.
enum { MOST_IDLE_REDUCTIONS = 64, SIZE_CLASSES = 33 };

typedef struct Edge {
    struct Node *below;
    Tree *tree;
    struct Edge *next;
} Edge;

typedef struct Node {
    Edge edge; // the first; the bottom node's leads nowhere
    uint32_t state;
    uint32_t arrival_level;
    uint32_t arrivals; // the edges that reductions of that level made to this node
} Node;

// The lists below are linked by index, and 0 ends them.
typedef struct Arrival {
    const Node *from;
    Tree *tree;
    uint32_t next;
} Arrival;

// A reduction under way.
typedef struct Walk {
    Node *node;
    Tree *tree; // on the edge that led here
    uint32_t previous;
    uint32_t instance;
    uint32_t remaining;
    uint32_t next_waiting;
} Walk;

// The node that a level has for a state.
typedef struct Head {
    uint32_t level;
    uint32_t waiting; // walks
    Node *node;
} Head;

typedef struct Shift {
    Node *below;
    Tree *token;
    uint32_t state;
} Shift;

typedef struct Glr {
    const Parse *parse;
    const Tables *tables;
    Arena *arena;
    uint32_t position;
    uint32_t stop; // the position at which to list the terminals that fit, or NO_INDEX
    uint32_t level;
    uint64_t work;

    LexerState *layout;
    MatchVector layouts;
    MatchVector tokens; // with terminals in place of lexemes

    Head *heads; // by state
    VECTOR(Node *) nodes;
    VECTOR(Walk) walks;
    VECTOR(Arrival) arrivals;
    VECTOR(Shift) shifts;       // a heap, by the end of the token
    const Node **last_reducers; // by instance
    Node *free_nodes;
    Tree *ambiguous[SIZE_CLASSES]; // the latest of each size
} Glr;

static LexerState *lexer_state(Glr *glr, uint32_t state) {
    LexerState **known = &glr->parse->lexer->by_parser_state[state];
    if (!*known) {
        IndexVector lexemes = {0};
        for (uint32_t terminal = END_OF_TEXT + 1; terminal < glr->tables->terminals.count; terminal++)
            if (tables_action(glr->tables, state, terminal) &&
                glr->tables->terminals.items[terminal].role == ROLE_TOKEN)
                VECTOR_PUSH(glr->arena, &lexemes, glr->tables->terminals.items[terminal].lexeme);
        *known = lexer_state_for_all(glr->parse->lexer, &lexemes);
    }
    return *known;
}

// The end of the text is a token one byte long, so the level past the text is that of success.
static void find_tokens(Glr *glr, LexerState *wanted) {
    Lexer *lexer = glr->parse->lexer;
    MatchVector *tokens = &glr->tokens;
    const Hole *hole = glr->parse->quotation ? holes_look_from(glr->parse, glr->position) : NULL;
    glr->layouts.count = tokens->count = 0;
    lexer_scan(lexer, glr->layout, glr->position, &glr->layouts);
    FOR_EACH (layout, &glr->layouts)
        lexer_scan(lexer, wanted, layout->end, tokens);
    uint32_t kept = 0;
    FOR_EACH (token, tokens) {
        uint32_t terminal = glr->tables->lexemes.items[token->lexeme].terminal;
        if (terminal != END_OF_TEXT && token->end > token->start)
            tokens->items[kept++] = (Match){terminal, token->start, token->end};
    }
    tokens->count = kept;
    if (glr->parse->placeholder_ends && glr->layouts.count)
        placeholders_offer(glr->parse, VECTOR_LAST(&glr->layouts).end, tokens);
    uint32_t length = lexer->source->length;
    if (!glr->layouts.count || VECTOR_LAST(&glr->layouts).end != length)
        return;
    if (!hole)
        VECTOR_PUSH(glr->arena, tokens, (Match){END_OF_TEXT, length, length + 1});
    for (uint32_t terminal = END_OF_TEXT + 1; hole && terminal < glr->tables->terminals.count; terminal++)
        if (holes_fit(glr->tables, hole, terminal))
            VECTOR_PUSH(glr->arena, tokens, (Match){terminal, hole->span.start, hole->span.end});
}

static Tree *new_token(Glr *glr, const Match *match) {
    Tree *token = ARENA_NEW(glr->arena, Tree);
    *token = (Tree){.is_token = true, .label = match->lexeme, .start = match->start, .end = match->end};
    return token;
}

static Tree *new_tree(Glr *glr, uint32_t rule, uint32_t length) {
    Tree *tree = arena_allocate(glr->arena, sizeof(Tree) + length * sizeof(Tree *));
    *tree = (Tree){.label = rule, .start = glr->position, .end = glr->position};
    return tree;
}

static void set_child(Tree *tree, uint32_t index, Tree *child) {
    tree->children[index] = child;
    if (child->start < child->end && child->start < tree->start)
        tree->start = child->start;
}

static Node *new_node(Glr *glr, uint32_t state, Node *below, Tree *tree) {
    Node *node = glr->free_nodes;
    if (node)
        glr->free_nodes = node->edge.below;
    else
        node = ARENA_NEW(glr->arena, Node);
    *node = (Node){.edge = {below, tree, NULL}, .state = state};
    return node;
}

static bool is_linear(const Node *node, uint32_t depth) {
    for (; depth && !node->edge.next; depth--)
        node = node->edge.below;
    return !depth;
}

// `*own` counts the nodes at the top of the stack that nothing else can point to.
static Node *reduce_plainly(Glr *glr, Node *top, uint32_t instance, uint32_t *own) {
    uint32_t rule = glr->tables->instance_rules.items[instance];
    uint32_t length = glr->tables->rules.items[rule].length;
    Tree *tree = new_tree(glr, rule, length);
    while (length--) {
        Node *popped = top;
        set_child(tree, length, popped->edge.tree);
        top = popped->edge.below;
        if (*own) {
            --*own;
            popped->edge.below = glr->free_nodes;
            glr->free_nodes = popped;
        }
    }
    return new_node(glr, tables_goto(glr->tables, top->state, instance), top, tree);
}

// Returns the top of the stack when there is a choice, or nothing to do. The tokens are those of its level.
static Node *run_plainly(Glr *glr, Node *top) {
    const Tables *tables = glr->tables;
    for (uint32_t own = 0, idle = 0; glr->tokens.count == 1 && glr->position != glr->stop; own++) {
        const Match *token = glr->tokens.items;
        uint32_t action = tables_action(tables, top->state, token->lexeme);
        uint32_t operand = code_operand(action);
        if (code_kind(action) == ACTION_SHIFT && token->lexeme != END_OF_TEXT) {
            top = new_node(glr, operand, top, new_token(glr, token));
            glr->position = token->end;
            find_tokens(glr, lexer_state(glr, operand));
            idle = 0;
            continue;
        }
        if (code_kind(action) != ACTION_REDUCE)
            break;
        const ParseRule *rule = &tables->rules.items[tables->instance_rules.items[operand]];
        idle += rule->length < 2;
        if (rule->guard || idle > MOST_IDLE_REDUCTIONS || !is_linear(top, rule->length))
            break;
        top = reduce_plainly(glr, top, operand, &own);
    }
    return top;
}

static void push_shift(Glr *glr, Shift shift) {
    VECTOR_PUSH(glr->arena, &glr->shifts, shift);
    Shift *heap = glr->shifts.items;
    uint32_t hole = glr->shifts.count - 1;
    for (; hole && heap[(hole - 1) / 2].token->end > shift.token->end; hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = shift;
}

static Shift pop_shift(Glr *glr) {
    Shift *heap = glr->shifts.items;
    Shift first = heap[0];
    Shift last = VECTOR_POP(&glr->shifts);
    uint32_t hole = 0;
    for (uint32_t child; (child = 2 * hole + 1) < glr->shifts.count; hole = child) {
        child += child + 1 < glr->shifts.count && heap[child + 1].token->end < heap[child].token->end;
        if (heap[child].token->end >= last.token->end)
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = last;
    return first;
}

static void add_head(Glr *glr, Node *node) {
    glr->heads[node->state] = (Head){.level = glr->level, .node = node};
    VECTOR_PUSH(glr->arena, &glr->nodes, node);
}

static void extend_walk(Glr *glr, uint32_t index, const Edge *edge) {
    const Walk *walk = &glr->walks.items[index];
    VECTOR_PUSH(glr->arena, &glr->walks,
                (Walk){edge->below, edge->tree, index, walk->instance, walk->remaining - 1, 0});
}

static Node *add_edge(Glr *glr, uint32_t state, Node *below, Tree *tree) {
    Head *head = &glr->heads[state];
    if (head->level != glr->level) {
        add_head(glr, new_node(glr, state, below, tree));
        return head->node;
    }
    Edge *edge = ARENA_NEW(glr->arena, Edge);
    *edge = (Edge){below, tree, head->node->edge.next};
    head->node->edge.next = edge;
    for (uint32_t walk = head->waiting; walk; walk = glr->walks.items[walk].next_waiting)
        extend_walk(glr, walk, edge);
    return head->node;
}

static bool matches_nothing(Glr *glr, uint32_t lexeme, uint32_t position) {
    Lexer *lexer = glr->parse->lexer;
    MatchVector matches = {0};
    lexer_scan(lexer, lexer_state_for(lexer, lexeme), position, &matches);
    FOR_EACH (match, &matches)
        if (match->lexeme == lexeme && match->end == position)
            return true;
    return false;
}

static bool is_allowed(Glr *glr, uint32_t guard, uint32_t start, uint32_t end) {
    Lexer *lexer = glr->parse->lexer;
    return !lexer_is_restricted(lexer, guard, end) && !lexer_is_rejected(lexer, guard, start, end);
}

// An empty tree stands after the layout, as a token would.
static bool passes_guard(Glr *glr, const ParseRule *rule, const Tree *tree) {
    if (tree->start < tree->end)
        return is_allowed(glr, rule->guard, tree->start, tree->end);
    FOR_EACH (layout, &glr->layouts)
        if (rule->shape == SHAPE_EMPTY_TOKEN ? matches_nothing(glr, rule->guard, layout->end)
                                             : is_allowed(glr, rule->guard, layout->end, layout->end))
            return true;
    return false;
}

static void add_alternative(Glr *glr, Tree *known, Tree *tree) {
    tree->alternative = known->alternative;
    known->alternative = tree;
    uint32_t size = tree->end - tree->start;
    glr->ambiguous[size ? 32 - __builtin_clz(size) : 0] = known;
}

static void finish_walk(Glr *glr, const Walk *walk) {
    uint32_t index = glr->tables->instance_rules.items[walk->instance];
    const ParseRule *rule = &glr->tables->rules.items[index];
    Node *below = walk->node;
    uint32_t state = tables_goto(glr->tables, below->state, walk->instance);
    Tree *tree = new_tree(glr, index, rule->length);
    for (uint32_t i = 0; i < rule->length; i++, walk = &glr->walks.items[walk->previous])
        set_child(tree, i, walk->tree);
    if (rule->guard && !passes_guard(glr, rule, tree))
        return;
    if (below->arrival_level != glr->level) {
        below->arrival_level = glr->level;
        below->arrivals = 0;
    }
    for (uint32_t i = below->arrivals; i; i = glr->arrivals.items[i].next)
        if (glr->arrivals.items[i].from->state == state) {
            add_alternative(glr, glr->arrivals.items[i].tree, tree);
            return;
        }
    VECTOR_PUSH(glr->arena, &glr->arrivals,
                (Arrival){add_edge(glr, state, below, tree), tree, below->arrivals});
    below->arrivals = glr->arrivals.count - 1;
}

static void advance_walk(Glr *glr, uint32_t index) {
    Walk *walk = &glr->walks.items[index];
    if (!walk->remaining) {
        finish_walk(glr, walk);
        return;
    }
    Head *head = &glr->heads[walk->node->state];
    if (head->level == glr->level && head->node == walk->node) {
        walk->next_waiting = head->waiting;
        head->waiting = index;
    }
    for (const Edge *edge = &walk->node->edge; edge; edge = edge->next)
        extend_walk(glr, index, edge);
}

static void act(Glr *glr, Node *node, const Match *token, uint32_t action) {
    uint32_t operand = code_operand(action);
    if (code_kind(action) == ACTION_SHIFT) {
        push_shift(glr, (Shift){node, new_token(glr, token), operand});
    } else if (code_kind(action) == ACTION_SEVERAL) {
        for (const uint32_t *each = glr->tables->cells.items + operand; *each; each++)
            act(glr, node, token, *each);
    } else if (code_kind(action) == ACTION_REDUCE && glr->last_reducers[operand] != node) {
        glr->last_reducers[operand] = node;
        uint32_t length = glr->tables->rules.items[glr->tables->instance_rules.items[operand]].length;
        VECTOR_PUSH(glr->arena, &glr->walks, (Walk){.node = node, .instance = operand, .remaining = length});
    }
}

// Does all that the level's nodes can do with its tokens. False when that is too much.
static bool run_level(Glr *glr) {
    uint64_t most_work = WORK_ALLOWANCE + (uint64_t)WORK_PER_BYTE * glr->position;
    glr->walks.count = glr->arrivals.count = 1;
    for (uint32_t node = 0, walk = 1; glr->work <= most_work; glr->work++) {
        if (walk < glr->walks.count) {
            advance_walk(glr, walk++);
        } else if (node < glr->nodes.count) {
            Node *next = glr->nodes.items[node++];
            FOR_EACH (token, &glr->tokens)
                act(glr, next, token, tables_action(glr->tables, next->state, token->lexeme));
            glr->work += glr->tokens.count;
        } else {
            return true;
        }
        if (glr->walks.count > most_work)
            break;
    }
    return false;
}

static void open_level(Glr *glr) {
    glr->level++;
    glr->nodes.count = 0;
}

static void take_shifts(Glr *glr) {
    open_level(glr);
    glr->position = glr->shifts.items[0].token->end;
    while (glr->shifts.count && glr->shifts.items[0].token->end == glr->position) {
        Shift shift = pop_shift(glr);
        add_edge(glr, shift.state, shift.below, shift.token);
    }
}

// Finds the level's tokens, and goes as far as the plain loop can.
static void prepare_level(Glr *glr) {
    LexerState *wanted = lexer_state(glr, glr->nodes.items[0]->state);
    for (uint32_t i = 1; i < glr->nodes.count; i++)
        wanted = lexer_join(glr->parse->lexer, wanted, lexer_state(glr, glr->nodes.items[i]->state));
    find_tokens(glr, wanted);
    if (glr->nodes.count == 1 && !glr->shifts.count) {
        Node *top = run_plainly(glr, glr->nodes.items[0]);
        open_level(glr);
        add_head(glr, top);
    }
    if (glr->position == glr->stop) {
        glr->tokens.count = 0;
        for (uint32_t terminal = 0; terminal < glr->tables->terminals.count; terminal++)
            VECTOR_PUSH(glr->arena, &glr->tokens, (Match){terminal, glr->position, glr->position});
    }
}

static Node *first_node(Glr *glr) {
    const Parse *parse = glr->parse;
    Node *bottom = new_node(glr, 0, NULL, NULL);
    if (!parse->quotation)
        return bottom;
    glr->position = parse->quotation->span.start;
    Tree *opener = new_token(glr, &(Match){parse->opener, glr->position, glr->position});
    return new_node(glr, code_operand(tables_action(glr->tables, 0, parse->opener)), bottom, opener);
}

static Verdict run(Glr *glr, const Parse *parse, uint32_t stop) {
    const Tables *tables = parse->tables;
    Arena *arena = parse->scratch;
    *glr = (Glr){.parse = parse,
                 .tables = tables,
                 .arena = arena,
                 .stop = stop,
                 .layout = lexer_state_for(parse->lexer, tables->header.layout),
                 .heads = ARENA_ARRAY(arena, Head, tables->states.count),
                 .last_reducers = ARENA_ARRAY(arena, const Node *, tables->instance_rules.count)};
    VECTOR_PUSH(arena, &glr->walks, (Walk){0});
    VECTOR_PUSH(arena, &glr->arrivals, (Arrival){0});
    open_level(glr);
    add_head(glr, first_node(glr));
    while (glr->position <= parse->source->length) {
        prepare_level(glr);
        if (!run_level(glr))
            return VERDICT_OVERWHELMED;
        if (!glr->shifts.count || glr->position == stop)
            return VERDICT_STUCK;
        take_shifts(glr);
    }
    return VERDICT_ACCEPTED;
}

Forest glr_parse(const Parse *parse) {
    Glr glr;
    Forest forest = {.verdict = run(&glr, parse, NO_INDEX)};
    forest.position = glr.position;
    if (forest.verdict == VERDICT_ACCEPTED)
        for (const Edge *end = &glr.nodes.items[0]->edge; end && end->below; end = end->next)
            VECTOR_PUSH(parse->scratch, &forest.trees, end->below->edge.tree);
    for (uint32_t size = 0; forest.verdict == VERDICT_OVERWHELMED && size < SIZE_CLASSES; size++)
        if (glr.ambiguous[size])
            VECTOR_PUSH(parse->scratch, &forest.trees, glr.ambiguous[size]);
    return forest;
}

// The tables may promise a terminal that the stack then refuses, and the first parse reduced on the wrong
// token. So parse again, offer every terminal at the end, and see which are shifted.
IndexVector glr_expected(const Parse *parse, uint32_t position, bool with_holes) {
    Glr glr;
    run(&glr, parse, position);
    bool *fits = ARENA_ARRAY(parse->scratch, bool, parse->tables->terminals.count);
    FOR_EACH (shift, &glr.shifts)
        fits[shift->token->label] = true;
    IndexVector terminals = {0};
    for (uint32_t terminal = 0; terminal < parse->tables->terminals.count; terminal++)
        if (fits[terminal] && (with_holes || parse->tables->terminals.items[terminal].role == ROLE_TOKEN))
            VECTOR_PUSH(parse->scratch, &terminals, terminal);
    return terminals;
}
