# `make examples` rewrites the data in sessions/. `make shapes` writes three more sets for `make bench`.

GENERATORS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out %/generate.c $(wildcard tests/generators/test_*.c), \
	$(wildcard tests/generators/*.c)))

.PHONY: examples shapes

$(BUILD)/tests/generators/generate $(BUILD)/tests/generators/test_examples: %: %.o $(GENERATORS) \
		$(SUPPORT_LIBRARY) $(LIBRARY)
	@$(LINK) -o $@ $^ $(LIBS) -lcmocka

examples: $(BUILD)/tests/generators/generate
	@$< examples sessions

shapes: $(BUILD)/tests/generators/generate
	@$< shapes $(BUILD)/shapes
