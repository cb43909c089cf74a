# make         builds $(BUILD)/denota and the runtime that built executables link
# make demo    runs Tiger's eight queens from its definition
# make test    runs the unit tests, then the programs and commands under tests/
# make lint    checks layout, types and warnings; `make format` mends the layout
# make bench   times the bundled languages against their peers, as in BENCH_FLAGS='--repeat 3 queens sieve'
#
# demo, test, lint and bench first install the Debian packages that they miss.

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
LANGUAGE_FLAGS := -std=gnu11 -D_GNU_SOURCE -Isrc
COMPILE = $(CC) $(LANGUAGE_FLAGS) $(WARNINGS) $(CPPFLAGS) -MMD -MP
LIBS := -pthread -lgmp -lutf8proc -lm

# Built executables are linked by the user's compiler, so their runtime never takes the sanitizers that CFLAGS
# may hold. Sections let the linker drop what a program does not use.
RUNTIME_CFLAGS := -O2 -ffunction-sections -fdata-sections

# A -j on the command line wins over this one. `make clean all` must keep its order.
CORES := $(shell nproc 2>/dev/null || echo 1)
MAKEFLAGS += --no-print-directory
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(CORES)
endif

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
COMMAND_OBJECTS := $(call objects,$(wildcard src/cli/*.c))
LIBRARY_OBJECTS := $(filter-out $(COMMAND_OBJECTS),$(call objects,$(wildcard src/*/*.c src/*/*/*.c)))
RUNTIME_OBJECTS := $(patsubst %.c,$(BUILD)/standalone/%.o,$(wildcard src/runtime/*.c) src/base/source.c)
SUPPORT_OBJECTS := $(call objects,$(wildcard tests/unit/support/*.c))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*_test.c))
UNIT_RUNS := $(UNIT_TESTS:=.run)
OBJECTS := $(COMMAND_OBJECTS) $(LIBRARY_OBJECTS) $(RUNTIME_OBJECTS) $(SUPPORT_OBJECTS) $(UNIT_TESTS:=.o)

.PHONY: all demo test unit-test $(UNIT_RUNS) lint format bench clean
.DELETE_ON_ERROR:

all: $(BUILD)/libdenota.a $(BUILD)/libdenota-runtime.a $(if $(COMMAND_OBJECTS),$(BUILD)/denota)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(CFLAGS) -c $< -o $@

# The VM's instructions call each other for ever, so their calls have to become jumps. gcc makes none where a
# sanitizer looks at the address of a local variable.
ifneq ($(findstring -fsanitize,$(CFLAGS)),)
LOCALS_UNCHECKED := -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,object-size,pointer-overflow
endif
$(BUILD)/src/vm/dispatch.o: override CFLAGS += -O2 -g1 $(LOCALS_UNCHECKED)

$(BUILD)/standalone/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(RUNTIME_CFLAGS) -c $< -o $@

$(BUILD)/libdenota.a: $(LIBRARY_OBJECTS)
$(BUILD)/libdenota-runtime.a: $(RUNTIME_OBJECTS)
$(BUILD)/libdenota.a $(BUILD)/libdenota-runtime.a:
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/denota: $(COMMAND_OBJECTS) $(BUILD)/libdenota.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(UNIT_TESTS): %: %.o $(SUPPORT_OBJECTS) $(BUILD)/libdenota.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -lcmocka $(LIBS) -o $@

# These goals build in a second make, so that nothing is compiled before its packages are there.
demo:
	@scripts/install-packages build
	@$(MAKE) all
	$(BUILD)/denota run examples/queens.tig

test:
	@scripts/install-packages build test
	@$(MAKE) --output-sync all unit-test
	tests/run $(BUILD)/denota

unit-test: $(UNIT_RUNS)

$(UNIT_RUNS): %.run: % $(BUILD)/libdenota-runtime.a
	@$<

lint:
	@scripts/install-packages build test lint
	@scripts/lint $(LANGUAGE_FLAGS) $(WARNINGS)

format:
	find src tests bench -name '*.[ch]' -exec clang-format -i {} +

bench:
	@scripts/install-packages build bench
	@$(MAKE) all
	bench/run --denota $(BUILD)/denota $(BENCH_FLAGS)

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d)
