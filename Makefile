# `make` builds build/fdj and installs nothing. `make demo` and `make test` first install what they lack.

BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

PACKAGES := ncursesw readline libcurl libcjson sqlite3 libutf8proc uchardet libpcre2-8 lua5.4 libzip expat libmd
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wno-format-truncation -Wundef -Wvla -Wwrite-strings
PACKAGE_FLAGS := $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null)))
PACKAGE_LIBS := $(shell $(PKG_CONFIG) --libs $(PACKAGES) 2>/dev/null)

# Fused multiply-add would let a pair's score differ between two code paths or machines.
LANGUAGE := -std=c11 -D_GNU_SOURCE -ffp-contract=off -pthread -Iinclude $(PACKAGE_FLAGS)
SANITIZER_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(if $(WERROR),-Werror) $(SANITIZER_FLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(SANITIZER_FLAGS) $(CFLAGS) $(LDFLAGS)
LIBS = $(PACKAGE_LIBS) -lcsv -lm $(LDLIBS)

SOURCES := $(filter-out src/cli/main.c,$(wildcard src/*/*.c src/*/*/*.c))
ASSETS := $(sort $(wildcard src/*/assets/* themes/*.theme sessions/*/*.csv sessions/*/*.txt))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/assets.o
LIBRARY := $(BUILD)/libfdj.a

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean

all: $(BUILD)/fdj

$(BUILD)/fdj: $(BUILD)/src/cli/main.o $(LIBRARY)
	$(LINK) -o $@ $^ $(LIBS)

# Appending to a fresh archive keeps objects of one name from different folders.
$(LIBRARY): $(OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(BUILD)/assets.c: src/base/embed.sh $(ASSETS)
	@mkdir -p $(@D)
	@sh $^ >$@

$(BUILD)/assets.o: $(BUILD)/assets.c
	@$(COMPILE) -c -o $@ $<

clean:
	rm -rf $(BUILD)

include tests/tests.mk
-include $(shell find $(BUILD)/src $(BUILD)/tests -name '*.d' 2>/dev/null)
