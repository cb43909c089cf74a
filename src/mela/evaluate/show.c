// Prints values. What is left to print waits on the evaluator's stack, so a value may be of any depth.
#include "mela/evaluate/evaluator.h"

Text mela_spell(Runtime *runtime, const MelaDomain *domain, Value value) {
    return domain->kind == MELA_INT ? text_of(number_numeral(runtime, value, 10))
                                    : symbol_text((const Symbol *)value);
}

static void write_text(Evaluator *evaluator, Text text) {
    output_write(&evaluator->runtime, text.bytes, text.length);
}

static void postpone(Evaluator *evaluator, const MelaDomain *domain, Value rest, int64_t index) {
    push(evaluator, (Value)domain);
    push(evaluator, rest);
    push(evaluator, value_from_integer(index));
}

// All of a simple value; the opening of a tuple or list.
static void begin_value(Evaluator *evaluator, const MelaDomain *domain, Value value) {
    if (domain->kind == MELA_UNION && !domain->shown) {
        domain = (const MelaDomain *)fields_of(value)[INJECTED_ADDEND];
        value = fields_of(value)[INJECTED_VALUE];
    }
    if (domain->shown) {
        write_text(evaluator, symbol_text(domain->shown));
    } else if (domain->kind == MELA_BOOL) {
        write_text(evaluator, text_of(value ? "true" : "false"));
    } else if (domain->kind == MELA_ENUMERATION) {
        write_text(evaluator, symbol_text(domain->parts.items[value_integer(value)].name));
    } else if (domain->kind == MELA_PRODUCT || domain->kind == MELA_LIST) {
        write_text(evaluator, text_of("["));
        write_text(evaluator, symbol_text(domain->name));
        write_text(evaluator, text_of("|"));
        postpone(evaluator, domain, value, 0);
    } else {
        write_text(evaluator, mela_spell(&evaluator->runtime, domain, value));
    }
}

void mela_show(Evaluator *evaluator, const MelaDomain *domain, Value value) {
    begin_value(evaluator, domain, value);
    while (evaluator->depth) {
        int64_t index = value_integer(pop(evaluator));
        Value whole = pop(evaluator);
        domain = (const MelaDomain *)pop(evaluator);
        bool is_list = domain->kind == MELA_LIST;
        if (is_list ? whole == VALUE_NULL : index == domain->parts.count) {
            write_text(evaluator, text_of("]"));
            continue;
        }
        write_text(evaluator, text_of(index ? ", " : " "));
        postpone(evaluator, domain, is_list ? fields_of(whole)[LIST_TAIL] : whole, index + 1);
        begin_value(evaluator, domain->parts.items[is_list ? 0 : index].domain,
                    fields_of(whole)[is_list ? LIST_HEAD : index]);
    }
}
