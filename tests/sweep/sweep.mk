# The sweep's tests build their joins with the benchmarks' helpers.

$(addprefix $(BUILD)/,$(basename $(wildcard tests/sweep/test_*.c))): %: %.o $(BUILD)/tests/sweep/unreliable.o \
		$(BUILD)/tests/sweep/joining.o $(BENCH_OBJECTS) $(SUPPORT_LIBRARY) $(LIBRARY)
	@$(LINK) -o $@ $^ $(LIBS) -lcmocka
