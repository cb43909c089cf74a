BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
LANGUAGE_FLAGS := -std=gnu11 -D_GNU_SOURCE -Isrc
COMPILE = $(CC) $(LANGUAGE_FLAGS) $(WARNINGS) $(CFLAGS) -MMD -MP
LIBS := -pthread

SOURCES := $(wildcard src/*/*.c)
LIBRARY_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out src/cli/%,$(SOURCES)))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*_test.c))

.PHONY: all unit-test clean
all: $(BUILD)/libdenota.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/libdenota.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/tests/unit/%: tests/unit/%.c $(BUILD)/libdenota.a
	@mkdir -p $(@D)
	$(COMPILE) $< $(BUILD)/libdenota.a -lcmocka $(LIBS) -o $@

unit-test: $(UNIT_TESTS)
	@for test in $^; do $$test || exit 1; done

clean:
	rm -rf $(BUILD)

-include $(LIBRARY_OBJECTS:.o=.d) $(UNIT_TESTS:=.d)
