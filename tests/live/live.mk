# `make test-live` tries fdj against llama.cpp's server on loopback; see docs/models.md. It is not part of
# `make test`.

LIVE := $(BUILD)/live
LLAMA_SERVER ?= $(or $(shell command -v llama-server),$(LIVE)/llama.cpp/bin/llama-server)
LIVE_MODELS := $(patsubst %,$(LIVE)/models/%.gguf,\
	HuggingFaceTB/SmolLM2-135M-Instruct sentence-transformers/all-MiniLM-L6-v2)

.PHONY: test-live

$(LIVE)/llama.cpp/bin/llama-server:
	@command -v micromamba >/dev/null || { \
		echo "No llama-server found. Install llama.cpp, name it with LLAMA_SERVER=FILE, or install micromamba" \
			"so that it can be fetched." >&2; exit 1; }
	@echo "Installing llama.cpp in $(LIVE)"
	@micromamba create --quiet --yes --prefix $(abspath $(LIVE)/llama.cpp) \
		--override-channels --channel conda-forge 'llama.cpp=9222=cpu*'

$(LIVE)/venv/installed: tests/live/requirements.txt
	@$(SYSTEM_PACKAGES) install live
	@echo "Installing the model converter's libraries in $(LIVE)"
	@python3 -m venv $(@D)
	@$(@D)/bin/pip install --quiet -r $<
	@touch $@

$(LIVE)/models/%.gguf: tests/live/to_gguf.py $(LIVE)/venv/installed
	@echo "Fetching $* from Hugging Face"
	@mkdir -p $(@D)
	@$(LIVE)/venv/bin/python $< $* $@

test-live: $(LLAMA_SERVER) $(LIVE_MODELS)
	@$(SYSTEM_PACKAGES) install build test
	@$(MAKE) $(JOBS) all $(BUILD)/tests/live/live_main
	@FDJ=$(abspath $(BUILD)/fdj) python3 tests/live/with_servers.py $^ $(BUILD)/tests/live/live_main
