# `make test-install` builds the last commit again from its tarball, so it is not part of `make test`.

.PHONY: test-install

run/tests/packaging/test_packaging: $(MANUALS)

test-install: dist
	@$(SYSTEM_PACKAGES) install build test manuals
	+@bash tests/packaging/install.sh $(BUILD)/fdj-$(VERSION).tar.gz
