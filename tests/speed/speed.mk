# The speed benchmarks. docs/speed.md explains them and their variables.

DATA ?= ../shared/data
PEERS ?= $(BUILD)/peers
SPEED_OPTIONS = $(if $(ONLY),--only '$(ONLY)') $(if $(RUNS),--runs $(RUNS)) $(if $(CLOCK),--clock $(CLOCK))

.PHONY: bench-speed

# The libraries to compare with live in a Python environment of their own.
$(BUILD)/peers/pyvenv.cfg: tests/speed/requirements.txt
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

bench-speed: $(BUILD)/tests/speed/filter_main $(PEERS)/pyvenv.cfg
	@$(PEERS)/bin/python -B tests/speed/peers.py $< '$(DATA)/dblp-scholar' $(SPEED_OPTIONS)
