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

.PHONY: build wasm check test demo clean

build: wasm
	$(DENO) run -A runtime/packaging/build.ts

wasm: $(WASM) node_modules/.installed

check: node_modules/.installed
	$(DENO) fmt --check
	$(DENO) lint
	@echo deno check && $(DENO) check $(call sources,runtime wasm-core)

test: check build
	$(DENO) test -A --no-check --parallel

demo: build
	@sh policies/demo/run.sh dist/bin

clean:
	rm -rf dist wasm-core/*.wasm

wasm-core/core.wasm: $(filter-out assembly/hash%,$(call sources,assembly)) asconfig.json | node_modules/.installed
	$(ASC) assembly/core.ts --runtime minimal --outFile $@

# Warning 112 is about vectors that cross to JavaScript; these stay inside the module.
wasm-core/hash.wasm: $(filter assembly/hash%,$(call sources,assembly)) asconfig.json | node_modules/.installed
	$(ASC) assembly/hash.ts --disableWarning 112 --outFile $@

node_modules/.installed: deno.json deno.lock | $(DENO)
	$(DENO) install --frozen
	@touch $@

$(TOOLCHAIN)/deno-$(DENO_VERSION)/deno:
	sh runtime/packaging/fetch_deno.sh $(DENO_VERSION) $(@D)
