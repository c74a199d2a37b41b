# Each tests/*/test_*.c is a cmocka program, run from the project's root with FDJ naming the program under
# test. Each benchmark, fuzzer or generator brings its own rules in a tests/*/*.mk file.

SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
SUPPORT_LIBRARY := $(BUILD)/libsupport.a
TESTS := $(basename $(wildcard tests/*/test_*.c))
C_FILES := $(shell find src include tests -name '*.[ch]')

.PHONY: check cycles format format-check tidy

$(BUILD)/tests/%.o: LANGUAGE += -Itests

$(SUPPORT_LIBRARY): $(SUPPORT)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/tests/%: $(BUILD)/tests/%.o $(SUPPORT_LIBRARY) $(LIBRARY)
	@$(LINK) -o $@ $^ $(LIBS) -lcmocka

# `make run/tests/unit/test_base` runs one program. Its output is shown in full only when it fails.
run/tests/%: $(BUILD)/tests/%
	@FDJ=$(abspath $(BUILD)/fdj) sh tests/run.sh $<

$(addprefix run/,$(filter-out tests/unit/%,$(TESTS))): $(BUILD)/fdj

check: $(addprefix run/,$(TESTS))
	@cat $(TESTS:%=$(BUILD)/%.log) | awk '/^\[  PASSED  \]/ { n += $$4 } END { print n " passed, 0 failed" }'

cycles: $(OBJECTS)
	@.ci/cycles $^

format:
	@clang-format -i $(C_FILES)

format-check:
	@clang-format --dry-run --Werror $(C_FILES)

# `make tidy/src/base/map.c` checks one file.
tidy: $(addprefix tidy/,$(filter %.c,$(C_FILES)))

tidy/%:
	@report=$$(clang-tidy --quiet $* -- $(LANGUAGE) $(WARNINGS) -Wreserved-identifier -Werror -Itests \
		-Xclang -analyzer-config -Xclang max-nodes=10000 2>&1) || { echo "$$report"; exit 1; }

include $(wildcard tests/*/*.mk)
