# The steps of .ci/run. They share make's jobs, so no core idles at the end of one. A step's output is kept
# in build/ci/, and shown if it fails.

SHELL := bash
STEPS := sanitizers tests tidy python layout tarball
VENV := build/venv
PROJECT = $(MAKE) -k --no-print-directory WERROR=1

sanitizers = $(PROJECT) BUILD=build/asan SANITIZE=address,undefined CFLAGS='-O1 -g1' test
tests = $(PROJECT) CFLAGS=-O2 test && $(PROJECT) CFLAGS=-O2 cycles
# It is given the compiler's warning flags, so it also shows that clang builds without a warning.
tidy = $(PROJECT) tidy
layout = $(PROJECT) format-check && sh .ci/layers
tarball = $(PROJECT) CFLAGS=-O0 test-install

# mypy goes folder by folder, as scripts in different ones may share a name. The libraries that only the
# benchmarks and live tests use are absent.
python = python3 -m venv $(VENV) && \
	$(VENV)/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0 && \
	$(VENV)/bin/ruff check --no-cache --line-length 110 tests \
	$(foreach folder,$(sort $(dir $(shell find tests -name '*.py'))), \
		&& $(VENV)/bin/mypy --strict --ignore-missing-imports --cache-dir build/mypy $(folder)*.py)

.PHONY: all $(STEPS)

all: $(STEPS)

$(STEPS):
	+@mkdir -p build/ci; TIMEFORMAT='$@: %0U s user, %0S s system'; \
	time { { $($@); } >build/ci/$@.log 2>&1 || { grep -v '^CC ' build/ci/$@.log; echo "FAIL $@"; exit 1; }; }
