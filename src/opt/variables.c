#include "opt/variables.h"

void variables_write(Variables *variables, const Block *block, uint32_t variable, Instruction *value) {
    map_put(variables->scratch, &variables->values, map_pair(block->index, variable), value);
}

static Instruction *known_in(Variables *variables, const Block *block, uint32_t variable) {
    Instruction *value = map_get(&variables->values, map_pair(block->index, variable));
    return value || !variables->initial ? value : variables->initial(variables->owner, block, variable);
}

Instruction *variables_read(Variables *variables, Block *block, uint32_t variable) {
    Instruction *value = known_in(variables, block, variable);
    if (!value) {
        value = ir_prepend(block, IR_LEAF(variables->program, IR_PHI, 0));
        variables_write(variables, block, variable, value);
        VECTOR_PUSH(variables->scratch, &variables->pending, (PendingPhi){value, variable});
    }
    return value;
}

// Now that all edges are known, a block with one predecessor needs no phi.
static Instruction *read_at_end(Variables *variables, Block *block, uint32_t variable) {
    Block *source = block;
    while (source->predecessors.count == 1 && !known_in(variables, source, variable))
        source = source->predecessors.items[0];
    Instruction *value = variables_read(variables, source, variable);
    for (; block != source; block = block->predecessors.items[0])
        variables_write(variables, block, variable, value);
    return value;
}

void variables_finish(Variables *variables) {
    while (variables->pending.count) {
        PendingPhi pending = VECTOR_POP(&variables->pending);
        FOR_EACH (predecessor, &pending.phi->block->predecessors)
            VECTOR_PUSH(variables->program->arena, &pending.phi->operands,
                        read_at_end(variables, *predecessor, pending.variable));
    }
}
