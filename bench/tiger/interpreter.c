#include "twin.h"

enum { ROUNDS = 500 };

enum { PUSH, LOAD, STORE, ADD, SUBTRACT, LESS, JUMP, JUMP_IF_ZERO, HALT };
enum { N, I, A, B, SUM, VARIABLE_COUNT };

// clang-format off
static const long program[] = {
    /*  0 */ LOAD, N, STORE, I,
    /*  4 */ LOAD, I, JUMP_IF_ZERO, 66,
    /*  8 */ LOAD, N, STORE, A, LOAD, I, STORE, B,
    /* 16 */ LOAD, A, LOAD, B, LESS, 0, JUMP_IF_ZERO, 32,
    /* 24 */ LOAD, A, LOAD, B, STORE, A, STORE, B,
    /* 32 */ LOAD, A, LOAD, B, SUBTRACT, 0, STORE, A,
    /* 40 */ LOAD, A, PUSH, 1, LESS, 0, JUMP_IF_ZERO, 16,
    /* 48 */ LOAD, SUM, LOAD, B, ADD, 0, STORE, SUM,
    /* 56 */ LOAD, I, PUSH, 1, SUBTRACT, 0, STORE, I, JUMP, 4,
    /* 66 */ LOAD, SUM, HALT, 0,
};
// clang-format on

static long run(const long *code, long argument) {
    long variables[VARIABLE_COUNT] = {argument}, stack[16] = {0};
    long top = 0, counter = opaque(0);
    for (;;) {
        long operation = code[counter], operand = code[counter + 1];
        counter += 2;
        switch (operation) {
        case PUSH: stack[++top] = operand; break;
        case LOAD: stack[++top] = variables[operand]; break;
        case STORE: variables[operand] = stack[top--]; break;
        case ADD:
            top--;
            stack[top] += stack[top + 1];
            break;
        case SUBTRACT:
            top--;
            stack[top] -= stack[top + 1];
            break;
        case LESS:
            top--;
            stack[top] = stack[top] < stack[top + 1];
            break;
        case JUMP: counter = operand; break;
        case JUMP_IF_ZERO:
            if (stack[top--] == 0)
                counter = operand;
            break;
        default: return stack[top];
        }
    }
}

int main(void) {
    long total = 0;
    for (long round = 1; round <= ROUNDS; round++)
        total += run(program, round);
    printf("%ld\n", total);
}
