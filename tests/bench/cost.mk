# The cost and coverage benchmarks. docs/benchmarks.md explains them and their variables.

DATA ?= ../shared/data
BENCH_OPTIONS = 'SET=$(SET)' 'METHOD=$(METHOD)' 'SEEDS=$(SEEDS)' 'EACH=$(EACH)'
BENCH_PROGRAMS := $(addprefix $(BUILD)/tests/bench/,cost_main scenarios_main synthetic_main coverage_main test_pipeline)
BENCH_OBJECTS := $(addprefix $(BUILD)/tests/bench/,trial.o options.o cascade.o priced.o compare.o tables.o hostile.o \
	hidden.o recount.o sweep_coverage.o) \
	$(patsubst %.c,$(BUILD)/%.o,$(filter-out %/generate.c %/test_examples.c,$(wildcard tests/generators/*.c)))

.PHONY: bench bench-scenarios bench-synthetic bench-coverage

$(BENCH_PROGRAMS): %: %.o $(BENCH_OBJECTS) $(SUPPORT_LIBRARY) $(LIBRARY)
	@$(LINK) -o $@ $^ $(LIBS) -lcmocka

bench: $(BUILD)/tests/bench/cost_main
	@$< 'DATA=$(DATA)' $(BENCH_OPTIONS)

bench-scenarios: $(BUILD)/tests/bench/scenarios_main
	@$< 'DATA=$(DATA)' $(BENCH_OPTIONS)

bench-synthetic: $(BUILD)/tests/bench/synthetic_main
	@$< $(BENCH_OPTIONS)

bench-coverage: $(BUILD)/tests/bench/coverage_main
	@$< $(BENCH_OPTIONS)
