#include "generate/driver.h"

extern const Tables program_tables, placeholder_tables;
int interpret(int count, char **words);

int main(int count, char **words) {
    Interpreter interpreter = {.name = "@NAME@",
                               .tables = &program_tables,
                               .placeholder_tables = &placeholder_tables,
                               .interpret = interpret};
    return driver_main(interpreter, count, words);
}
