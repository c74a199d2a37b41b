# `make bench-model` measures how busy a join keeps a model server; see docs/models.md.

.PHONY: bench-model

bench-model: $(BUILD)/fdj $(BUILD)/tests/bench/model_main
	@FDJ=$(abspath $<) sh tests/run.sh $(word 2,$^) && cat $(word 2,$^).log
