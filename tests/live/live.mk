# `make test-live` tries fdj against llama.cpp's server and Ollama on loopback; see docs/models.md. It is not
# part of `make test`.

LIVE := $(BUILD)/live
LLAMA_SERVER ?= $(or $(shell command -v llama-server),$(LIVE)/llama.cpp/bin/llama-server)
OLLAMA ?= $(or $(shell command -v ollama),$(LIVE)/ollama/bin/ollama)
LIVE_MODELS := $(patsubst %,$(LIVE)/models/%.gguf,\
	HuggingFaceTB/SmolLM2-135M-Instruct sentence-transformers/all-MiniLM-L6-v2)

.PHONY: test-live

# Takes the package, its version and the variable that can name the program instead.
define fetch-program
	@command -v micromamba >/dev/null || { \
		echo "No $(@F) found. Install $1, name it with $3=FILE, or install micromamba" \
			"so that it can be fetched." >&2; exit 1; }
	@echo "Installing $1 in $(LIVE)"
	@micromamba create --quiet --yes --prefix $(abspath $(LIVE)/$1) \
		--override-channels --channel conda-forge '$1=$2=cpu*'
endef

$(LIVE)/llama.cpp/bin/llama-server:
	$(call fetch-program,llama.cpp,9222,LLAMA_SERVER)

$(LIVE)/ollama/bin/ollama:
	$(call fetch-program,ollama,0.24.0,OLLAMA)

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

test-live: $(LLAMA_SERVER) $(OLLAMA) $(LIVE_MODELS)
	@$(SYSTEM_PACKAGES) install build test
	@$(MAKE) $(JOBS) all $(BUILD)/tests/live/live_main
	@FDJ=$(abspath $(BUILD)/fdj) python3 tests/live/with_servers.py $^ $(BUILD)/tests/live/live_main
