#include "twin.h"

enum { ROUNDS = 10, SIZE = 11 };

typedef struct {
    long size;
    bool free_columns[SIZE], free_rising[2 * SIZE], free_falling[2 * SIZE];
} Board;

static bool is_free(const Board *board, long row, long column) {
    return board->free_columns[column] && board->free_rising[row + column] &&
           board->free_falling[row - column + board->size - 1];
}

static void set_free(Board *board, long row, long column, bool value) {
    board->free_columns[column] = value;
    board->free_rising[row + column] = value;
    board->free_falling[row - column + board->size - 1] = value;
}

static long place(Board *board, long row) {
    if (row == board->size)
        return 1;
    long solutions = 0;
    for (long column = 0; column < board->size; column++)
        if (is_free(board, row, column)) {
            set_free(board, row, column, false);
            solutions += place(board, row + 1);
            set_free(board, row, column, true);
        }
    return solutions;
}

static long solve(long size) {
    Board board = {.size = size};
    memset(board.free_columns, true, sizeof board.free_columns);
    memset(board.free_rising, true, sizeof board.free_rising);
    memset(board.free_falling, true, sizeof board.free_falling);
    return place(&board, 0);
}

int main(void) {
    long total = 0;
    for (long round = 0; round < ROUNDS; round++)
        total += solve(opaque(SIZE));
    printf("%ld\n", total);
}
