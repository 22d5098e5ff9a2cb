DENO_VERSION := 2.9.6
TOOLCHAIN := $(CURDIR)/.toolchain

ifeq ($(word 2,$(shell deno --version 2>/dev/null)),$(DENO_VERSION))
DENO := $(shell command -v deno)
else
DENO := $(TOOLCHAIN)/deno-$(DENO_VERSION)/deno
export PATH := $(dir $(DENO)):$(PATH)
endif
export DENO_NO_UPDATE_CHECK := 1

sources = $(shell find $(1) -name '*.ts' ! -name '*_test.ts')
WASM := $(patsubst assembly/%.ts,wasm-core/%.wasm,$(wildcard assembly/core.ts assembly/hash.ts))
ASC = $(DENO) run -A npm:assemblyscript/asc --config asconfig.json
PACKAGING = $(DENO) run -A runtime/packaging

# Only the command line sets these, since other tools export the same names.
ARCH :=
REVISION :=
OTHER_RUNTIME := $(ARCH:%=$(TOOLCHAIN)/deno-$(DENO_VERSION)-%/deno)

export PREFIX ?= /usr/local
export DESTDIR MAINTAINER

.PHONY: build wasm check test demo bench install uninstall package clean

build: dist/.built

# Folders count too, so that a removed file is noticed.
dist/.built: Makefile $(WASM) node_modules/.installed $(shell find runtime wasm-core policies ! -name '*_test.ts')
	$(PACKAGING)/build.ts
	@touch $@

wasm: $(WASM) node_modules/.installed

check: node_modules/.installed
	$(DENO) fmt --check
	$(DENO) lint
	@echo deno check && $(DENO) check --quiet $(call sources,runtime wasm-core)

test: check build
	$(DENO) test -A --no-check --parallel

demo: build
	@sh policies/demo/run.sh dist/bin

bench: build
	$(DENO) run -A tests/bench/run.ts $(BENCH)

install: build
	$(PACKAGING)/install.ts install

uninstall: node_modules/.installed
	$(PACKAGING)/install.ts uninstall

package: $(OTHER_RUNTIME) build
	$(PACKAGING)/package.ts $(OTHER_RUNTIME:%=--runtime=%) $(REVISION:%=--revision=%) $(PACKAGE_FLAGS)

clean:
	rm -rf dist wasm-core/*.wasm

# V8 inlines what is hot, so the module itself is kept small.
wasm-core/core.wasm: $(filter-out assembly/hash%,$(call sources,assembly)) asconfig.json | node_modules/.installed
	$(ASC) assembly/core.ts --runtime minimal --shrinkLevel 1 --outFile $@

# Warning 112 is about vectors that cross to JavaScript; these stay inside the module.
wasm-core/hash.wasm: $(filter assembly/hash%,$(call sources,assembly)) asconfig.json | node_modules/.installed
	$(ASC) assembly/hash.ts --disableWarning 112 --outFile $@

node_modules/.installed: deno.json deno.lock | $(DENO)
	$(DENO) install --frozen
	@touch $@

$(TOOLCHAIN)/deno-$(DENO_VERSION)/deno:
	sh runtime/packaging/fetch_deno.sh $(DENO_VERSION) $(@D)

$(TOOLCHAIN)/deno-$(DENO_VERSION)-%/deno:
	sh runtime/packaging/fetch_deno.sh $(DENO_VERSION) $(@D) $*
