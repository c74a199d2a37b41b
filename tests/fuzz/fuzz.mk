# Each tests/fuzz/fuzz_NAME.c is a libFuzzer target. `make fuzz` runs each for FUZZ_SECONDS under ASan and
# UBSan, and `make fuzz/NAME` runs one. Seeds come from tests/fuzz/seeds/NAME/ and words from
# tests/fuzz/NAME.dict, where these exist. The corpus and any finding are kept under build/fuzz/.

FUZZ_SECONDS ?= 30
FUZZ_CC ?= clang
FUZZ_BUILD := $(BUILD)/fuzz
FUZZERS := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_MAKE = $(MAKE) --no-print-directory BUILD=$(FUZZ_BUILD) CC='$(FUZZ_CC)' SANITIZE=address,undefined \
	CFLAGS='-O1 -g -fsanitize=fuzzer-no-link'

.PHONY: fuzz fuzz-library $(FUZZERS:%=fuzz/%)

fuzz: $(FUZZERS:%=fuzz/%)

# Apart from the fuzzers, so that several at once do not each build it.
fuzz-library:
	@$(SYSTEM_PACKAGES) install build fuzz
	@$(FUZZ_MAKE) $(FUZZ_BUILD)/libfdj.a

# These make few runs, of very unequal cost, so they start with long inputs and favour the quick ones.
fuzz/config: FUZZ_FLAGS = -len_control=0 -entropic_scale_per_exec_time=1 -max_len=2048
fuzz/session: FUZZ_FLAGS = -len_control=0 -entropic_scale_per_exec_time=1 -max_len=64

$(FUZZERS:%=fuzz/%): fuzz/%: fuzz-library
	@$(FUZZ_MAKE) $(FUZZ_BUILD)/tests/fuzz/fuzz_$*
	@mkdir -p $(FUZZ_BUILD)/corpus/$*
	@$(FUZZ_BUILD)/tests/fuzz/fuzz_$* -max_total_time=$(FUZZ_SECONDS) -timeout=20 $(FUZZ_FLAGS) \
		-artifact_prefix=$(FUZZ_BUILD)/$*- $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		$(FUZZ_BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*) >$(FUZZ_BUILD)/$*.log 2>&1 || \
		{ tail -n 60 $(FUZZ_BUILD)/$*.log; echo "FAIL $@"; exit 1; }
	@echo "ok   $@: $$(tail -n 1 $(FUZZ_BUILD)/$*.log)"

$(FUZZERS:%=$(BUILD)/tests/fuzz/fuzz_%): %: %.o $(LIBRARY)
	@$(LINK) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(LIBRARY) $(LIBS)

$(addprefix $(BUILD)/tests/fuzz/fuzz_,xlsx xls office): $(BUILD)/tests/support/workbook.o
