#include "syntax/charset.h"

#include <stdlib.h>

CharSet charset_range(Arena *arena, uint32_t first, uint32_t last) {
    CharSet set = {0};
    VECTOR_PUSH(arena, &set, first);
    VECTOR_PUSH(arena, &set, last + 1);
    return set;
}

CharSet charset_combine(Arena *arena, CharSet left, CharSetOperator how, CharSet right) {
    CharSet result = {0};
    for (uint32_t i = 0, j = 0; i < left.count || j < right.count;) {
        uint32_t next_left = i < left.count ? left.items[i] : UINT32_MAX;
        uint32_t next_right = j < right.count ? right.items[j] : UINT32_MAX;
        uint32_t boundary = next_left < next_right ? next_left : next_right;
        i += next_left == boundary;
        j += next_right == boundary;
        bool in_left = i % 2;
        bool in_right = j % 2;
        bool inside =
            how == CHARSET_UNION ? in_left || in_right : in_left && in_right == (how == CHARSET_INTERSECTION);
        if (inside != result.count % 2)
            VECTOR_PUSH(arena, &result, boundary);
    }
    return result;
}

bool charset_contains(CharSet set, uint32_t character) {
    return sorted_rank(set.items, set.count, character) % 2;
}

static void print_character(Buffer *out, uint32_t character) {
    uint32_t letter = character | 0x20;
    if ((letter >= 'a' && letter <= 'z') || (character >= '0' && character <= '9'))
        buffer_add_byte(out, (char)character);
    else if (character >= ' ' && character <= '~')
        buffer_printf(out, "\\%c", (char)character);
    else
        buffer_printf(out, "\\%u", character);
}

void charset_print(Buffer *out, CharSet set) {
    buffer_add_byte(out, '[');
    for (uint32_t i = 0; i < set.count; i += 2) {
        print_character(out, set.items[i]);
        if (set.items[i + 1] - set.items[i] > 1) {
            buffer_add_byte(out, '-');
            print_character(out, set.items[i + 1] - 1);
        }
        // A number must not run into a digit that follows it.
        if (set.items[i + 1] <= ' ' && i + 2 < set.count && set.items[i + 2] - '0' < 10)
            buffer_add_byte(out, ' ');
    }
    buffer_add_byte(out, ']');
}

uint32_t sorted_rank(const uint32_t *numbers, uint32_t count, uint32_t number) {
    uint32_t low = 0;
    while (count) {
        uint32_t half = count / 2;
        low = numbers[low + half] <= number ? low + count - half : low;
        count = half;
    }
    return low;
}

static int compare_indices(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void sort_indices(uint32_t *numbers, uint32_t count) {
    if (count > 1)
        qsort(numbers, count, sizeof *numbers, compare_indices);
}
