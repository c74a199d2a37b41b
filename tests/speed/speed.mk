# The speed benchmarks. docs/speed.md explains them and their variables.

DATA ?= ../shared/data
PEERS ?= $(BUILD)/peers
SPEED_OPTIONS = $(if $(ONLY),--only '$(ONLY)') $(if $(RUNS),--runs $(RUNS)) $(if $(CLOCK),--clock $(CLOCK))

.PHONY: bench-speed bench-join bench-scale bench-flood test-threads

# The libraries to compare with live in a Python environment of their own.
$(BUILD)/peers/pyvenv.cfg: tests/speed/requirements.txt
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

bench-speed: $(BUILD)/tests/speed/filter_main $(PEERS)/pyvenv.cfg
	@$(PEERS)/bin/python -B tests/speed/peers.py $< '$(DATA)/dblp-scholar' $(SPEED_OPTIONS)

bench-join: $(BUILD)/fdj $(PEERS)/pyvenv.cfg
	@$(PEERS)/bin/python -B tests/speed/joins.py join $< --data '$(DATA)/dblp-scholar' $(if $(RUNS),--runs $(RUNS))

bench-scale bench-flood: bench-%: $(BUILD)/fdj
	@python3 -B tests/speed/joins.py $* $<

# ThreadSanitizer's memory layout does not survive the address randomisation of recent kernels.
test-threads:
	@$$(setarch -R true 2>/dev/null && echo setarch -R) $(MAKE) $(JOBS) BUILD=$(BUILD)/tsan SANITIZE=thread \
		CFLAGS='-O1 -g1' $(addprefix run/tests/unit/test_,filter distances ledger store workflow)
