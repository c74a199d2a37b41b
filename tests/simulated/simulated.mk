# Every test and benchmark can start the simulated model. `make simulated` builds it as a program.

SIMULATED := $(addprefix $(BUILD)/tests/simulated/,loopback.o reader.o simulated.o)

.PHONY: simulated

$(SUPPORT_LIBRARY): $(SIMULATED)

$(BUILD)/simulated-model: $(BUILD)/tests/simulated/main.o $(SIMULATED) $(LIBRARY)
	@$(LINK) -o $@ $^ $(LIBS)

simulated: $(BUILD)/simulated-model
