// Builds priorities and associativity into the grammar, so that the automaton never makes a forbidden tree.
//
// A priority removes a tree only where another reading exists: where an operator's first operand ends in a
// weaker operator that is open to the right, or the mirror of that. A weak prefix or postfix operator can sit
// at any depth of that edge, as the `if` does in `1 + if a then b else c + 2`. So each place in a rule gets
// three sets of rules, which may not stand there directly, on its left edge, or on its right edge. A phrase
// with such sets is a variant, and it hands them down to the children of its rules, which makes instances.
#include "syntax/generator.h"

enum { MOST_VARIANTS = 50000 };

typedef enum Reach { LEFT_EDGE, RIGHT_EDGE, DIRECTLY, REACH_COUNT } Reach;

typedef struct Priorities {
    Generator *generator;
    Arena *arena;
    uint32_t words;    // of a set of rules
    Bits **reachable;  // by phrase and reach
    Bits ***forbidden; // by rule and position: a set for each reach, or NULL
    Bits **outranked;  // by rule: the rules below it, or NULL
    uint32_t *rule_of; // by production
    SymbolTable variant_numbers;
    VECTOR(const Bits *) variant_sets;
    SymbolTable instance_numbers;
} Priorities;

static const PhraseRule *rule_at(const Priorities *priorities, uint32_t rule) {
    return &priorities->generator->rules.items[rule];
}

static Reach opposite(Reach edge) {
    return edge == LEFT_EDGE ? RIGHT_EDGE : LEFT_EDGE;
}

// Counted from one edge.
static uint32_t position_from(const PhraseRule *rule, Reach edge, uint32_t distance) {
    return edge == LEFT_EDGE ? distance : rule->phrases.count - 1 - distance;
}

static uint32_t phrase_from(const PhraseRule *rule, Reach edge, uint32_t distance) {
    return rule->phrases.items[position_from(rule, edge, distance)];
}

// What is forbidden directly is also forbidden behind injections, and as any item of a list.
static bool hands_down(const PhraseRule *rule, uint32_t position, Reach reach) {
    if (reach != DIRECTLY)
        return position == position_from(rule, reach, 0);
    if (rule->shape == SHAPE_NEXT_ITEM)
        return position == 0 || position == rule->phrases.count - 1;
    return rule->phrases.count == 1 && (!rule->constructor || rule->shape == SHAPE_SOME);
}

static const Bits *reachable(Priorities *priorities, uint32_t phrase, Reach reach) {
    Bits **known = &priorities->reachable[phrase * REACH_COUNT + reach];
    if (*known)
        return *known;
    *known = ARENA_ARRAY(priorities->arena, Bits, priorities->words);
    IndexVector pending = {0};
    VECTOR_PUSH(priorities->arena, &pending, phrase);
    while (pending.count) {
        const Phrase *next = &priorities->generator->phrases.items[VECTOR_POP(&pending)];
        FOR_EACH (index, &next->rules) {
            if (bits_has(*known, *index))
                break;
            bits_add(*known, *index);
            const PhraseRule *rule = rule_at(priorities, *index);
            for (uint32_t i = 0; i < rule->phrases.count; i++)
                if (hands_down(rule, i, reach))
                    VECTOR_PUSH(priorities->arena, &pending, rule->phrases.items[i]);
        }
    }
    return *known;
}

static void forbid(Priorities *priorities, uint32_t parent, uint32_t position, Reach reach, uint32_t child) {
    Bits **sets = &priorities->forbidden[parent][position];
    if (!*sets)
        *sets = ARENA_ARRAY(priorities->arena, Bits, priorities->words * REACH_COUNT);
    bits_add(*sets + reach * priorities->words, child);
}

// Whether `inner` can stand at the very edge of `outer`.
static bool can_end_in(Priorities *priorities, uint32_t outer, Reach edge, uint32_t inner) {
    const PhraseRule *rule = rule_at(priorities, outer);
    return rule->phrases.count && bits_has(reachable(priorities, phrase_from(rule, edge, 0), edge), inner);
}

// Keeps `child` out of the operand at one edge of `parent`, if `child` could swallow `parent` instead.
static void forbid_operand(Priorities *priorities, uint32_t parent, Reach edge, uint32_t child) {
    const PhraseRule *rule = rule_at(priorities, parent);
    Reach inner_edge = opposite(edge);
    if (!rule->phrases.count || !can_end_in(priorities, child, inner_edge, parent))
        return;
    uint32_t operand = phrase_from(rule, edge, 0);
    // An infix operator gets deeper only below one that is weaker still, which is forbidden in its turn.
    bool is_shallow = can_end_in(priorities, child, edge, child) &&
                      bits_has(reachable(priorities, operand, DIRECTLY), child);
    forbid(priorities, parent, position_from(rule, edge, 0), is_shallow ? DIRECTLY : inner_edge, child);
}

// Whether `longer` is `shorter` and more, read from `edge`, where `shorter` stops in an operand.
static bool dangles(Priorities *priorities, uint32_t longer, uint32_t shorter, Reach edge) {
    const PhraseRule *whole = rule_at(priorities, longer);
    const PhraseRule *part = rule_at(priorities, shorter);
    if (part->phrases.count < 2 || part->phrases.count >= whole->phrases.count)
        return false;
    for (uint32_t i = 0; i < part->phrases.count; i++)
        if (phrase_from(whole, edge, i) != phrase_from(part, edge, i))
            return false;
    return can_end_in(priorities, shorter, opposite(edge), longer);
}

// The dangling else: what the longer rule adds goes to the nearest operator that can take it.
static void attach_to_nearest(Priorities *priorities, uint32_t longer, uint32_t shorter) {
    for (Reach edge = LEFT_EDGE; edge <= RIGHT_EDGE; edge++)
        if (dangles(priorities, longer, shorter, edge)) {
            uint32_t shared = rule_at(priorities, shorter)->phrases.count;
            forbid(priorities, longer, position_from(rule_at(priorities, longer), edge, shared - 1),
                   opposite(edge), shorter);
        }
}

static void outrank(Priorities *priorities, uint32_t higher, uint32_t lower) {
    forbid_operand(priorities, higher, LEFT_EDGE, lower);
    forbid_operand(priorities, higher, RIGHT_EDGE, lower);
    attach_to_nearest(priorities, higher, lower);
    if (dangles(priorities, lower, higher, LEFT_EDGE))
        forbid(priorities, higher, rule_at(priorities, higher)->phrases.count - 1, DIRECTLY, lower);
}

static void associate(Priorities *priorities, uint32_t parent, Associativity associativity, uint32_t child) {
    if (associativity == ASSOCIATES_LEFT || associativity == ASSOCIATES_NOT)
        forbid_operand(priorities, parent, RIGHT_EDGE, child);
    if (associativity == ASSOCIATES_RIGHT || associativity == ASSOCIATES_NOT)
        forbid_operand(priorities, parent, LEFT_EDGE, child);
    if (associativity)
        attach_to_nearest(priorities, parent, child);
}

static IndexVector productions_in(const Priorities *priorities, const PriorityGroup *group) {
    IndexVector found = {0};
    FOR_EACH (member, &group->members)
        FOR_EACH (production,
                  &grammar_sort(priorities->generator->grammar, member->pattern->result)->productions)
            if (grammar_refers_to(member, *production))
                VECTOR_PUSH(priorities->arena, &found, priorities->rule_of[(*production)->index]);
    return found;
}

// Calls `visit` for each rule of a group with each rule of the next.
static void for_each_link(Priorities *priorities, void (*visit)(Priorities *, const PriorityGroup *,
                                                                uint32_t higher, uint32_t lower)) {
    FOR_EACH (chain, &priorities->generator->grammar->priorities)
        for (uint32_t i = 0; i + 1 < chain->count; i++) {
            IndexVector highers = productions_in(priorities, &chain->items[i]);
            IndexVector lowers = productions_in(priorities, &chain->items[i + 1]);
            FOR_EACH (higher, &highers)
                FOR_EACH (lower, &lowers)
                    visit(priorities, &chain->items[i], *higher, *lower);
        }
}

static void note_transitive_link(Priorities *priorities, const PriorityGroup *group, uint32_t higher,
                                 uint32_t lower) {
    if (!group->is_transitive || group->arguments.count)
        return;
    if (!priorities->outranked[higher])
        priorities->outranked[higher] = ARENA_ARRAY(priorities->arena, Bits, priorities->words);
    bits_add(priorities->outranked[higher], lower);
}

static void apply_link(Priorities *priorities, const PriorityGroup *group, uint32_t higher, uint32_t lower) {
    if (!group->arguments.count && !group->is_transitive)
        outrank(priorities, higher, lower);
    const Bits *below = group->is_transitive ? priorities->outranked[lower] : NULL;
    FOR_EACH (position, &group->arguments) {
        if (*position >= rule_at(priorities, higher)->phrases.count)
            continue;
        forbid(priorities, higher, *position, DIRECTLY, lower);
        FOR_EACH_BIT (rule, below, below ? priorities->words : 0)
            forbid(priorities, higher, *position, DIRECTLY, rule);
    }
}

// Neither operator could then be an operand of the other, which is seldom meant.
static void warn_of_cycle(const Priorities *priorities) {
    const Grammar *grammar = priorities->generator->grammar;
    Bits **outranked = priorities->outranked;
    for (uint32_t higher = 0; higher < priorities->generator->rules.count; higher++)
        FOR_EACH_BIT (lower, outranked[higher], outranked[higher] ? priorities->words : 0)
            if (lower != higher && outranked[lower] && bits_has(outranked[lower], higher)) {
                const Production *first = rule_at(priorities, higher)->production;
                report_warning(
                    grammar->context, first->span, "the priorities put %s both above and below %s",
                    grammar_production_name(priorities->arena, first),
                    grammar_production_name(priorities->arena, rule_at(priorities, lower)->production));
                return;
            }
}

static void apply_chains(Priorities *priorities) {
    uint32_t count = priorities->generator->rules.count;
    Bits **outranked = priorities->outranked;
    for_each_link(priorities, note_transitive_link);
    for (uint32_t middle = 0; middle < count; middle++)
        for (uint32_t higher = 0; outranked[middle] && higher < count; higher++)
            if (outranked[higher] && bits_has(outranked[higher], middle))
                bits_add_all(outranked[higher], outranked[middle], priorities->words);
    warn_of_cycle(priorities);
    for (uint32_t higher = 0; higher < count; higher++)
        FOR_EACH_BIT (lower, outranked[higher], outranked[higher] ? priorities->words : 0)
            if (lower != higher)
                outrank(priorities, higher, lower);
    for_each_link(priorities, apply_link);
}

static void apply_associativity(Priorities *priorities) {
    const Grammar *grammar = priorities->generator->grammar;
    FOR_EACH (production, &grammar->productions) {
        uint32_t rule = priorities->rule_of[(*production)->index];
        associate(priorities, rule, (*production)->associativity, rule);
    }
    FOR_EACH (chain, &grammar->priorities)
        FOR_EACH (group, chain) {
            IndexVector members = productions_in(priorities, group);
            FOR_EACH (parent, &members)
                FOR_EACH (child, &members)
                    if (parent != child || !rule_at(priorities, *parent)->production->associativity)
                        associate(priorities, *parent, group->associativity, *child);
        }
}

// A `longest-match` prefix operator takes all that follows, unless it is said to bind tighter.
static void apply_longest_match(Priorities *priorities) {
    uint32_t count = priorities->generator->rules.count;
    for (uint32_t greedy = 0; greedy < count; greedy++) {
        const PhraseRule *rule = rule_at(priorities, greedy);
        if (!rule->production || !(rule->production->attributes & ATTRIBUTE_LONGEST_MATCH) ||
            can_end_in(priorities, greedy, LEFT_EDGE, greedy))
            continue;
        FOR_EACH (other, &priorities->generator->phrases.items[rule->result].rules) {
            const PhraseRule *outer = rule_at(priorities, *other);
            if (priorities->outranked[greedy] && bits_has(priorities->outranked[greedy], *other))
                continue;
            if (outer->phrases.count > 1 && outer->phrases.items[0] == rule->result)
                forbid_operand(priorities, *other, LEFT_EDGE, greedy);
            attach_to_nearest(priorities, *other, greedy);
            attach_to_nearest(priorities, greedy, *other);
        }
    }
}

// `sets` has room for one more word, and keeps only what can occur, so that equal variants are found equal.
static uint32_t variant_of(Priorities *priorities, uint32_t phrase, Bits *sets) {
    uint32_t words = priorities->words;
    for (Reach reach = 0; reach < REACH_COUNT; reach++)
        for (uint32_t i = 0; i < words; i++)
            if (sets[reach * words + i])
                sets[reach * words + i] &= reachable(priorities, phrase, reach)[i];
    sets[words * REACH_COUNT] = phrase;
    Text text = {(const char *)sets, (words * REACH_COUNT + 1) * sizeof(Bits)};
    const Symbol *key = symbol_intern(&priorities->variant_numbers, text);
    if (key->id == priorities->variant_sets.count) {
        VECTOR_PUSH(priorities->arena, &priorities->variant_sets, (const Bits *)key->string);
        VECTOR_PUSH(priorities->arena, &priorities->generator->variants, (Variant){.phrase = phrase});
    }
    return key->id;
}

static uint32_t child_variant(Priorities *priorities, uint32_t index, uint32_t position,
                              const Bits *inherited, Bits *sets) {
    const PhraseRule *rule = rule_at(priorities, index);
    uint32_t words = priorities->words;
    uint32_t phrase = rule->phrases.items[position];
    if (priorities->generator->phrases.items[phrase].terminal != NO_INDEX)
        return NO_INDEX;
    memset(sets, 0, words * REACH_COUNT * sizeof(Bits));
    if (priorities->forbidden[index][position])
        bits_add_all(sets, priorities->forbidden[index][position], words * REACH_COUNT);
    for (Reach reach = 0; reach < REACH_COUNT; reach++)
        if (hands_down(rule, position, reach))
            bits_add_all(sets + reach * words, inherited + reach * words, words);
    return variant_of(priorities, phrase, sets);
}

// `key` is a rule, then the variant of each child.
static uint32_t instance_of(Priorities *priorities, IndexVector key) {
    Generator *generator = priorities->generator;
    uint32_t instance = generator_intern(&priorities->instance_numbers, key)->id;
    if (instance < generator->first_items.count)
        return instance;
    VECTOR_PUSH(priorities->arena, &generator->first_items, generator->items.count);
    VECTOR_PUSH(priorities->arena, &generator->tables.instance_rules, key.items[0]);
    const PhraseRule *rule = rule_at(priorities, key.items[0]);
    for (uint32_t i = 0; i < rule->phrases.count; i++)
        VECTOR_PUSH(
            priorities->arena, &generator->items,
            (Item){instance, generator->phrases.items[rule->phrases.items[i]].terminal, key.items[i + 1]});
    VECTOR_PUSH(priorities->arena, &generator->items, (Item){instance, NO_INDEX, NO_INDEX});
    return instance;
}

static bool expand_variants(Priorities *priorities) {
    Generator *generator = priorities->generator;
    uint32_t words = priorities->words;
    Bits *sets = ARENA_ARRAY(priorities->arena, Bits, words * REACH_COUNT + 1);
    IndexVector key = {0};
    variant_of(priorities, 0, sets);
    for (uint32_t variant = 0; variant < generator->variants.count && variant < MOST_VARIANTS; variant++) {
        const Bits *forbidden = priorities->variant_sets.items[variant];
        FOR_EACH (rule, &generator->phrases.items[generator->variants.items[variant].phrase].rules) {
            if (bits_has(forbidden, *rule) || bits_has(forbidden + words, *rule) ||
                bits_has(forbidden + 2 * words, *rule))
                continue;
            key.count = 0;
            VECTOR_PUSH(priorities->arena, &key, *rule);
            for (uint32_t i = 0; i < rule_at(priorities, *rule)->phrases.count; i++)
                VECTOR_PUSH(priorities->arena, &key, child_variant(priorities, *rule, i, forbidden, sets));
            VECTOR_PUSH(priorities->arena, &generator->variants.items[variant].instances,
                        instance_of(priorities, key));
        }
    }
    return generator->variants.count <= MOST_VARIANTS;
}

// A production that no start symbol leads to still links the priorities above it to those below it, so it
// gets a rule that nothing uses.
static void number_productions(Priorities *priorities) {
    Generator *generator = priorities->generator;
    for (uint32_t i = 0; i < generator->rules.count; i++)
        if (generator->rules.items[i].production)
            priorities->rule_of[generator->rules.items[i].production->index] = i;
    FOR_EACH (production, &generator->grammar->productions)
        if (!priorities->rule_of[(*production)->index]) {
            priorities->rule_of[(*production)->index] = generator->rules.count;
            VECTOR_PUSH(priorities->arena, &generator->rules, (PhraseRule){.production = *production});
        }
}

bool priorities_apply(Generator *generator) {
    Arena *arena = generator->arena;
    Priorities priorities = {.generator = generator,
                             .arena = arena,
                             .reachable = ARENA_ARRAY(arena, Bits *, generator->phrases.count * REACH_COUNT),
                             .rule_of = ARENA_ARRAY(arena, uint32_t, generator->grammar->productions.count),
                             .variant_numbers.arena = arena,
                             .instance_numbers.arena = arena};
    number_productions(&priorities);
    uint32_t count = generator->rules.count;
    priorities.words = bits_words(count);
    priorities.outranked = ARENA_ARRAY(arena, Bits *, count);
    priorities.forbidden = ARENA_ARRAY(arena, Bits **, count);
    for (uint32_t i = 0; i < count; i++)
        priorities.forbidden[i] = ARENA_ARRAY(arena, Bits *, generator->rules.items[i].phrases.count);
    apply_chains(&priorities);
    apply_associativity(&priorities);
    apply_longest_match(&priorities);
    return expand_variants(&priorities);
}
