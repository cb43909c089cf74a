// Makes values and takes them apart. lowering.h says what they are.
#include "mela/lower/lowering.h"

#define PLACEHOLDER "$placeholder"

enum { PLACEHOLDER_MESSAGE, PLACEHOLDER_NODE };

static Node tag_within(Lowering *lowering, const MelaDomain *domain, const char *name) {
    return residual_tag(lowering->code, string_format(lowering->arena, "%s|%s", domain->name->string, name));
}

Node domain_constant(Lowering *lowering, const MelaDomain *domain, uint32_t index) {
    if (domain->kind == MELA_BOOL)
        return tag_within(lowering, domain, index ? "true" : "false");
    return tag_within(lowering, domain, domain->parts.items[index].name->string);
}

Node domain_empty_list(Lowering *lowering, const MelaDomain *domain) {
    return tag_within(lowering, domain, "");
}

Node domain_tag(Lowering *lowering, const MelaDomain *domain) {
    return residual_tag(lowering->code, domain->name->string);
}

void domain_number_tags(Lowering *lowering) {
    FOR_EACH (domain, &lowering->program->domains)
        if ((*domain)->kind == MELA_UNION)
            FOR_EACH (addend, &(*domain)->parts)
                domain_tag(lowering, addend->domain);
}

// Records.

bool domain_has_node(const Lowering *lowering, const MelaDomain *domain) {
    return lowering->is_interpreter && domain->is_syntactic && domain->kind == MELA_PRODUCT;
}

static uint32_t size_of(const Lowering *lowering, const MelaDomain *domain) {
    return domain->kind == MELA_LIST ? 2 : domain->parts.count + domain_has_node(lowering, domain);
}

Node domain_record(Lowering *lowering, const MelaDomain *domain, const Node *fields, Node node) {
    Residual *code = lowering->code;
    uint32_t size = size_of(lowering, domain);
    Node *all = ARENA_ARRAY(lowering->arena, Node, size);
    all[size - 1] = node ? node : LEAF(INTEGER, 0);
    memcpy(all, fields, (size - domain_has_node(lowering, domain)) * sizeof(Node));
    if (size > ROGER_MOST_FIELDS) {
        all[0] = residual_frame(code, all, size);
        size = 1;
    }
    return residual_hold(code, residual_record(code, domain_tag(lowering, domain), all, size));
}

Node domain_field(Lowering *lowering, const MelaDomain *domain, Node record, uint32_t index) {
    Residual *code = lowering->code;
    Node tag = domain_tag(lowering, domain);
    return residual_hold(code, size_of(lowering, domain) > ROGER_MOST_FIELDS
                                   ? NODE(GET, residual_field(code, record, tag, 0), LEAF(INTEGER, index))
                                   : residual_field(code, record, tag, index));
}

// Placeholders.

Node domain_placeholder(Lowering *lowering, Node message, Node node) {
    Residual *code = lowering->code;
    return NODE(RECORD, residual_tag(code, PLACEHOLDER), message, node);
}

static void write_reaching(Lowering *lowering, const void *subject, const Node *parameters) {
    Residual *code = lowering->code;
    Node tag = residual_tag(code, subject);
    Node message = residual_hold(code, residual_field(code, parameters[0], tag, PLACEHOLDER_MESSAGE));
    stop_at_node(lowering, message, residual_field(code, parameters[0], tag, PLACEHOLDER_NODE));
    stop_with(lowering, message);
}

// Fills a block that only a placeholder leads to.
static void reach_placeholder(Lowering *lowering, Block *block, Node value) {
    Residual *code = lowering->code;
    Block *here = code->block;
    residual_enter(code, block);
    Node never =
        CALL_ROUTINE(lower_routine(lowering, "reach placeholder", 1, write_reaching, PLACEHOLDER), value);
    residual_end(code, ENDING_STOP, (Node[]){NODE(EXIT, never)}, 1);
    code->block = here;
}

static bool is_taken_apart(const MelaDomain *domain) {
    return domain->kind == MELA_UNION || domain->kind == MELA_PRODUCT;
}

Node domain_admit(Lowering *lowering, const MelaDomain *domain, Node value) {
    Residual *code = lowering->code;
    if (!is_taken_apart(domain)) {
        Node is_missing = NODE(HAS_TAG, value, residual_tag(code, PLACEHOLDER));
        reach_placeholder(lowering, residual_branch(code, NODE(EQUAL, is_missing, LEAF(INTEGER, 0))), value);
    }
    return value;
}

Node domain_take_part(Lowering *lowering, const MelaDomain *domain, Node record, uint32_t index) {
    Residual *code = lowering->code;
    if (domain_has_node(lowering, domain))
        reach_placeholder(lowering,
                          residual_branch(code, NODE(HAS_TAG, record, domain_tag(lowering, domain))), record);
    Node part = domain_field(lowering, domain, record, index);
    if (!lowering->is_interpreter || !domain->is_syntactic || index == domain->parts.count)
        return part;
    return domain_admit(lowering, domain->parts.items[index].domain, part);
}

// Unions.

static Node is_of(Lowering *lowering, const MelaDomain *addend, Node value) {
    Residual *code = lowering->code;
    switch (addend->kind) {
    case MELA_INT: return NODE(IS_NUMBER, value);
    case MELA_IDE: return NODE(IS_SYMBOL, value);
    case MELA_LIST:
        return NODE(OR, NODE(SAME, value, domain_empty_list(lowering, addend)),
                    NODE(HAS_TAG, value, domain_tag(lowering, addend)));
    case MELA_BOOL:
    case MELA_ENUMERATION: {
        Node test = NODE(SAME, value, domain_constant(lowering, addend, 0));
        for (uint32_t i = 1; i < (addend->kind == MELA_BOOL ? 2 : addend->parts.count); i++)
            test =
                residual_hold(code, NODE(OR, test, NODE(SAME, value, domain_constant(lowering, addend, i))));
        return test;
    }
    default: return NODE(HAS_TAG, value, domain_tag(lowering, addend));
    }
}

static bool is_within(const MelaDomain *narrow, const MelaDomain *wide) {
    uint32_t found = 0;
    FOR_EACH (addend, &wide->parts) {
        if (addend->domain == narrow)
            return true;
        FOR_EACH (part, &narrow->parts)
            found += part->domain == addend->domain;
    }
    return narrow->kind == MELA_UNION && found == narrow->parts.count;
}

// Injection takes no value apart, so a placeholder can come into a semantic union too.
static bool may_be_placeholder(const Lowering *lowering, const MelaDomain *domain) {
    if (!lowering->is_interpreter)
        return false;
    FOR_EACH (each, &lowering->program->domains)
        if ((*each)->is_syntactic && is_taken_apart(*each) && is_within(*each, domain))
            return true;
    return false;
}

IndexVector domain_test_order(Lowering *lowering, const MelaDomain *domain) {
    enum { MANY = 5 };
    IndexVector order = {0};
    bool is_wide = domain->parts.count > MANY;
    for (int is_late = 0; is_late < 2; is_late++)
        for (uint32_t i = 0; i < domain->parts.count; i++)
            if ((is_wide && domain->parts.items[i].domain->kind != MELA_PRODUCT) == is_late)
                VECTOR_PUSH(lowering->arena, &order, i);
    return order;
}

Block *domain_select(Lowering *lowering, const MelaDomain *domain, Node value, uint32_t index, bool is_last) {
    Residual *code = lowering->code;
    const MelaDomain *addend = domain->parts.items[index].domain;
    if (!is_last)
        return residual_branch(code, is_of(lowering, addend, value));
    if (may_be_placeholder(lowering, domain))
        reach_placeholder(lowering, residual_branch(code, is_of(lowering, addend, value)), value);
    return residual_block(code);
}
