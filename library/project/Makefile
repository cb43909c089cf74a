# `make` builds ./@NAME@. CC, CFLAGS and LDFLAGS may be set.

CFLAGS ?= -O2 -Wall -Wextra
REQUIRED_FLAGS := -std=gnu11 -D_GNU_SOURCE -Isrc -ffunction-sections -fdata-sections
LIBS := -pthread -Wl,--gc-sections,--as-needed -lgmp -lm

BASE := src/base/arena.c src/base/context.c src/base/diagnostic.c src/base/file.c src/base/hash.c \
    src/base/map.c src/base/scanner.c src/base/source.c src/base/symbol.c src/base/text.c \
    src/base/utf8.c src/base/vector.c
TERMS := src/term/aterm.c src/term/encode.c src/term/finite_map.c src/term/integer.c src/term/placeholder.c \
    src/term/term.c
PARSER := src/syntax/charset.c src/syntax/earley.c src/syntax/forest.c src/syntax/glr.c src/syntax/holes.c \
    src/syntax/lexer.c src/syntax/messages.c src/syntax/parse.c src/syntax/placeholders.c
RUNTIME := src/runtime/big.c src/runtime/byte_strings.c src/runtime/collector.c src/runtime/constants.c \
    src/runtime/encoded_tree.c src/runtime/executable.c src/runtime/fault.c src/runtime/frames.c \
    src/runtime/heap.c src/runtime/input_output.c src/runtime/numbers.c src/runtime/numerals.c \
    src/runtime/runtime.c src/runtime/stream.c src/runtime/symbols.c src/runtime/tables.c
SOURCES := main.c interpreter.c parser_tables.c src/generate/driver.c $(BASE) $(TERMS) $(PARSER) $(RUNTIME)
OBJECTS := $(SOURCES:%.c=build/%.o)

.PHONY: clean
.DELETE_ON_ERROR:

@NAME@: $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) $(OBJECTS) $(LIBS) -o $@

build/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(REQUIRED_FLAGS) $(CPPFLAGS) $(CFLAGS) $(LAST_FLAGS) -MMD -MP -c $< -o $@

# A loop of the interpreted program takes no stack only if the compiler makes jumps of tail calls.
build/interpreter.o: LAST_FLAGS := -O2 -fno-stack-protector

clean:
	rm -rf build @NAME@

-include $(OBJECTS:.o=.d)
