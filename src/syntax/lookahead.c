// Which terminals can start the rest of a rule, and which can follow a rule that ends in a greedy list.
#include "syntax/generator.h"

// The terminals and the nullability of each variant.
typedef struct VariantSets {
    Bits *terminals;
    bool *nullable;
} VariantSets;

static void update_items(const Generator *generator, FirstSets *first, const VariantSets *variants) {
    uint32_t words = first->words;
    for (uint32_t i = generator->items.count; i--;) {
        const Item *item = &generator->items.items[i];
        Bits *set = first->terminals + i * words;
        if (item->variant != NO_INDEX) {

            bits_add_all(set, variants->terminals + item->variant * words, words);
            if (variants->nullable[item->variant]) {
                bits_add_all(set, set + words, words);
                first->nullable[i] = first->nullable[i + 1];
            }
        } else if (item->terminal == NO_INDEX) {
            first->nullable[i] = true;
        } else {
            bits_add(set, item->terminal);
        }
    }
}

FirstSets lookahead_first_sets(const Generator *generator, uint32_t ignored) {
    Arena *arena = generator->arena;
    uint32_t words = bits_words(generator->tables.terminals.count);
    FirstSets first = {words, ARENA_ARRAY(arena, Bits, (size_t)generator->items.count * words),
                       ARENA_ARRAY(arena, bool, generator->items.count)};
    VariantSets variants = {ARENA_ARRAY(arena, Bits, (size_t)generator->variants.count * words),
                            ARENA_ARRAY(arena, bool, generator->variants.count)};
    for (bool changed = true; changed;) {
        changed = false;
        update_items(generator, &first, &variants);
        for (uint32_t variant = 0; variant < generator->variants.count; variant++)
            FOR_EACH (instance, &generator->variants.items[variant].instances) {
                uint32_t item = generator->first_items.items[*instance];
                if (generator->tables.instance_rules.items[*instance] != ignored)
                    changed |= bits_add_all(variants.terminals + variant * words,
                                            first.terminals + item * words, words);
                if (first.nullable[item] && !variants.nullable[variant])
                    changed = variants.nullable[variant] = true;
            }
    }
    return first;
}

// The rule that adds an item to the list at the end of `rule`, or NULL.
static const PhraseRule *final_loop(const Generator *generator, const PhraseRule *rule) {
    while (rule->phrases.count && rule->shape != SHAPE_NEXT_ITEM) {
        const Phrase *last = &generator->phrases.items[VECTOR_LAST(&rule->phrases)];
        if (!last->element || !grammar_is_list(last->element))
            return NULL;
        rule = &generator->rules.items[VECTOR_LAST(&last->rules)];
    }
    return rule->phrases.count ? rule : NULL;
}

// These are the terminals that follow the rule's sort for any reason but that more items of the same list do:
// either an outer list goes on, or the rule is only the list and comes again. In both cases this rule could
// take the items instead. Whatever else would make a match longer is settled when the readings are compared.
const Bits *lookahead_after_longest_match(const Generator *generator, uint32_t rule) {
    const PhraseRule *greedy = &generator->rules.items[rule];
    bool is_greedy = greedy->production && greedy->production->attributes & ATTRIBUTE_LONGEST_MATCH;
    const PhraseRule *loop = is_greedy ? final_loop(generator, greedy) : NULL;
    if (!loop)
        return NULL;
    bool joins_itself = greedy->phrases.count == 1 && loop->phrases.count == 2;
    FirstSets first = lookahead_first_sets(generator, joins_itself ? rule : NO_INDEX);
    uint32_t words = first.words;
    Bits *follow = ARENA_ARRAY(generator->arena, Bits, (size_t)generator->phrases.count * words);
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 0; i < generator->items.count; i++) {
            const Item *item = &generator->items.items[i];
            const PhraseRule *owner =
                &generator->rules.items[generator->tables.instance_rules.items[item->instance]];
            if (item->variant == NO_INDEX ||
                (owner == loop && i == generator->first_items.items[item->instance]))
                continue;
            Bits *set = follow + generator->variants.items[item->variant].phrase * words;
            changed |= bits_add_all(set, first.terminals + (i + 1) * words, words);
            if (first.nullable[i + 1])
                changed |= bits_add_all(set, follow + owner->result * words, words);
        }
    }
    return follow + greedy->result * words;
}
