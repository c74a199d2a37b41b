# `make` builds build/fdj and installs nothing. `make demo` and `make test` first install what they lack.

BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/fdj
VERSION := $(shell sed -n 's/.*FDJ_VERSION "\(.*\)"/\1/p' include/fdj/base/version.h)

SYSTEM_PACKAGES := CC='$(CC) $(CPPFLAGS)' PKG_CONFIG='$(PKG_CONFIG)' sh .ci/packages
PACKAGES := $(shell $(SYSTEM_PACKAGES) modules)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wundef -Wvla -Wwrite-strings -Wno-unknown-warning-option -Wno-format-truncation
PACKAGE_FLAGS := $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null)))
PACKAGE_LIBS := $(shell $(PKG_CONFIG) --libs $(PACKAGES) 2>/dev/null)

# Fused multiply-add would let a pair's score differ between two code paths or machines.
# Readline has an xrealloc of its own, with other parameters, and would call ours if it were visible.
LANGUAGE := -std=c11 -D_GNU_SOURCE -ffp-contract=off -fvisibility=hidden -pthread -Iinclude $(PACKAGE_FLAGS)
SANITIZER_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(if $(WERROR),-Werror) $(SANITIZER_FLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(SANITIZER_FLAGS) $(CFLAGS) $(LDFLAGS)
LIBS = $(PACKAGE_LIBS) -lcsv -lstemmer -lm $(LDLIBS)

# For a second make, unless the user chose a number of jobs.
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc 2>/dev/null || echo 2)) --no-print-directory

SOURCES := $(sort $(filter-out %/main.c,$(wildcard src/*/*.c src/*/*/*.c)))
ASSETS := $(sort $(wildcard src/*/assets/* themes/*.theme sessions/*/*.csv sessions/*/*.txt))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/assets.o
LIBRARY := $(BUILD)/libfdj.a
MANUALS := $(BUILD)/fdj.1 $(BUILD)/fdj.bash $(BUILD)/fdj.zsh
DOCS := README.md LICENSE $(filter-out %.in,$(wildcard docs/*.* docs/*/*.*))

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all demo test install uninstall dist clean FORCE

all: $(BUILD)/fdj $(MANUALS)

# The libraries' flags are read as make starts, so building after an installation takes a second make.
demo:
	@$(SYSTEM_PACKAGES) install build
	@$(MAKE) $(JOBS) all
	@$(BUILD)/fdj demo

test:
	@$(SYSTEM_PACKAGES) install build test
	@$(MAKE) $(JOBS) all check

$(BUILD)/libraries-found: $(if $(PACKAGE_LIBS),,FORCE)
	@$(SYSTEM_PACKAGES) check build
	@mkdir -p $(@D)
	@touch $@

# A list changes only with its contents, so that removing or renaming a file rebuilds what held it.
$(BUILD)/sources.list: LIST = $(SOURCES)
$(BUILD)/assets.list: LIST = $(ASSETS)
$(BUILD)/sources.list $(BUILD)/assets.list: FORCE
	@mkdir -p $(@D)
	@echo '$(LIST)' | cmp -s - $@ || echo '$(LIST)' >$@

$(BUILD)/fdj: $(BUILD)/src/cli/main.o $(LIBRARY)
$(BUILD)/manual: $(BUILD)/src/cli/manual/main.o $(LIBRARY)
$(BUILD)/fdj $(BUILD)/manual:
	@echo "LINK $@"
	@$(LINK) -o $@ $^ $(LIBS)

vpath %.in docs src/cli/manual
$(MANUALS): $(BUILD)/%: %.in $(BUILD)/manual
	@$(BUILD)/manual <$< >$@

# Appending to a fresh archive keeps objects of one name from different folders.
$(LIBRARY): $(OBJECTS) $(BUILD)/sources.list
	@rm -f $@
	@$(AR) qcs $@ $(OBJECTS)

$(BUILD)/%.o: %.c | $(BUILD)/libraries-found
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(BUILD)/assets.c: src/base/embed.sh $(ASSETS) $(BUILD)/assets.list
	@sh $< $(ASSETS) >$@

$(BUILD)/assets.o: $(BUILD)/assets.c include/fdj/base/file.h | $(BUILD)/libraries-found
	@$(COMPILE) -c -o $@ $<

# Calls $(1) with each file's mode, source and destination.
each_installed = \
	$(call $(1),755,$(BUILD)/fdj,$(BINDIR)/fdj) \
	$(call $(1),644,$(BUILD)/fdj.1,$(MANDIR)/man1/fdj.1) \
	$(call $(1),644,$(BUILD)/fdj.bash,$(DATADIR)/bash-completion/completions/fdj) \
	$(call $(1),644,$(BUILD)/fdj.zsh,$(DATADIR)/zsh/site-functions/_fdj) \
	$(foreach doc,$(DOCS),$(call $(1),644,$(doc),$(DOCDIR)/$(doc)))
install_file = install -D -m $(1) $(2) "$(DESTDIR)$(3)" &&
remove_file = rm -f "$(DESTDIR)$(3)" &&

install: all
	@$(call each_installed,install_file) echo "Installed $(DESTDIR)$(BINDIR)/fdj"

uninstall:
	@$(call each_installed,remove_file) echo "Removed $(DESTDIR)$(BINDIR)/fdj"
	@[ ! -d "$(DESTDIR)$(DOCDIR)" ] || find "$(DESTDIR)$(DOCDIR)" -type d -empty -delete

# Of the last commit, so that the same commit always gives the same bytes.
dist:
	@[ -e .git ] || { echo "make dist needs a git clone." >&2; exit 1; }
	@git diff --quiet HEAD || echo "Changes that are not committed are left out." >&2
	@mkdir -p $(BUILD)
	git archive --prefix=fdj-$(VERSION)/ -o $(BUILD)/fdj-$(VERSION).tar.gz HEAD

clean:
	rm -rf $(BUILD)

include tests/tests.mk
-include $(shell find $(BUILD)/src $(BUILD)/tests -name '*.d' 2>/dev/null)
