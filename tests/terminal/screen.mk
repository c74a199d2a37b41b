# `make bench-screen` times the workbench's response to keys. docs/speed.md gives the method.

.PHONY: bench-screen

bench-screen: $(BUILD)/fdj
	@python3 -B tests/terminal/latency.py $< '$(DATA)/dblp-scholar' --method ladder
