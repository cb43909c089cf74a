#include "opt/uses.h"

void function_find_uses(Arena *arena, Function *function) {
    function_number(function);
    FOR_EACH (parameter, &function->parameters)
        (*parameter)->note = NULL;
    FOR_EACH_IN_FUNCTION (instruction, function)
        instruction->note = NULL;
    for (uint32_t index = function->blocks.count; index--;) {
        for (Instruction *user = function->blocks.items[index]->last; user; user = user->previous) {
            for (uint32_t i = user->operands.count; i--;) {
                Instruction *value = OPERAND(user, i);
                if (value->opcode == IR_CONSTANT)
                    continue;
                Use *use = ARENA_NEW(arena, Use);
                *use = (Use){user, i, value->note};
                value->note = use;
            }
        }
    }
}
