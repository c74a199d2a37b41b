# `make bench-model` measures how busy a join keeps a model server; see docs/speed.md.

.PHONY: bench-model

$(BUILD)/tests/bench/model_main: %: %.o $(BUILD)/tests/bench/punctual_server.o $(SUPPORT_LIBRARY) $(LIBRARY)
	@$(LINK) -o $@ $^ $(LIBS) -lcmocka

bench-model: $(BUILD)/fdj $(BUILD)/tests/bench/model_main
	@FDJ=$(abspath $<) sh tests/run.sh $(word 2,$^) && cat $(word 2,$^).log
