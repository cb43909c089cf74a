// The words live in buffers on the stack, as they would in any C program.
#include "twin.h"

enum { ROUNDS = 400000, WORD_CAPACITY = 32 };

static void prepend(char letter, char *word) {
    memmove(word + 1, word, strlen(word) + 1);
    word[0] = letter;
}

static void spell(char *word, long number) {
    for (word[0] = '\0'; number > 0; number /= 5)
        prepend((char)('a' + number % 5), word);
}

static void reverse(char *result, const char *word) {
    for (result[0] = '\0'; *word; word++)
        prepend(*word, result);
}

static long occurrences(const char *part, const char *text) {
    size_t part_length = strlen(part), text_length = strlen(text);
    long count = 0;
    for (size_t i = 0; i + part_length <= text_length; i++)
        count += memcmp(text + i, part, part_length) == 0;
    return count;
}

int main(void) {
    long palindromes = 0, matches = 0;
    char greatest[WORD_CAPACITY] = "";
    for (long round = 1; round <= ROUNDS; round++) {
        char word[WORD_CAPACITY] = "", reversed[WORD_CAPACITY] = "", both[2 * WORD_CAPACITY];
        spell(word, round);
        reverse(reversed, word);
        palindromes += strcmp(word, reversed) == 0;
        if (strcmp(reversed, greatest) > 0)
            memcpy(greatest, reversed, sizeof greatest);
        stpcpy(stpcpy(both, word), reversed);
        matches += occurrences("bad", both);
    }
    printf("%ld %ld %s\n", palindromes, matches, greatest);
}
