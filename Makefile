# Each target creates .venv and installs what it needs.
PYTHON ?= python3
BIN := .venv/bin
NATIVE := $(wildcard src/tbl_core/*/*.?pp) src/pychunk/_edge.pyx setup.py pyproject.toml
CPP := $(filter %pp,$(NATIVE))
FORMATTED := $(CPP) tests/platforms/learn.cpp scripts/fuzz_scanner.cpp

.PHONY: demo test test-all test-topics lint clang format sanitize sanitized-build fuzz bench bench-full bench-searches papers english docs wheel platforms clean

demo: .venv/built
	$(BIN)/pychunk demo

test: .venv/extra-test
	$(BIN)/pytest

test-all: .venv/extra-peers .venv/extra-documents test

# KeyBERT and BERTopic bring PyTorch, so their tests are not among the others.
test-topics: .venv/extra-test .venv/extra-topics
	$(BIN)/pytest tests/integrations/test_vectorizer.py

lint: .venv/extra-lint .venv/extra-peers .venv/extra-documents
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@$(BIN)/clang-format --dry-run --Werror $(FORMATTED)

# The same sources must compile cleanly with a second compiler.
clang: .venv/extra-lint
	clang++ -std=c++20 -fsyntax-only -Wall -Wextra -Werror -Isrc/tbl_core \
		$$($(BIN)/python -m pybind11 --includes | sed 's/-I/-isystem /g') \
		src/tbl_core/bindings/module.cpp $(filter-out src/tbl_core/bindings/%,$(filter %.cpp,$(CPP)))

format: .venv/extra-lint
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/clang-format -i $(FORMATTED)

sanitize: sanitized-build .venv/extra-test
	scripts/sanitize.sh

# The portable code paths, under AddressSanitizer and UBSan.
sanitized-build: .venv/extra-lint
	PYCHUNK_CXXFLAGS="-O1 -g1 -Werror -DPYCHUNK_PORTABLE -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined -fno-sanitize-recover=all" \
		$(BIN)/python setup.py --quiet build --build-base build/sanitized --build-lib build/sanitized/lib

fuzz: .venv/extra-fuzz .venv/extra-lint
	scripts/fuzz.sh scanner columns trees conllu text templates rules models

bench: .venv/extra-bench
	$(BIN)/python -m benchmarks.speed

bench-full: .venv/extra-bench
	$(BIN)/python -m benchmarks.speed --full
	$(BIN)/python -m benchmarks.publish

bench-searches: .venv/extra-bench
	mkdir -p build
	$(BIN)/pytest benchmarks --benchmark-json build/searches.json

papers: .venv/built
	$(BIN)/python -m benchmarks.papers --publish

english: .venv/extra-classes
	$(BIN)/python -m scripts.english

docs: .venv/extra-docs
	$(BIN)/mkdocs build

# auditwheel gives the oldest manylinux tag that this machine's libraries allow.
wheel: .venv/extra-wheel
	rm -rf build/wheel
	$(BIN)/python -m build --outdir build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --strip --wheel-dir dist build/wheel/*.whl
	cp build/wheel/*.tar.gz dist

platforms:
	scripts/platforms.sh

clean:
	rm -rf .venv build dist src/*.egg-info src/pychunk/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: $(NATIVE) | $(BIN)/python
	@echo "Compiling pychunk; this takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q src/pychunk
	@touch $@

.venv/extra-%: pyproject.toml | .venv/built
	$(BIN)/python scripts/requirements.py $* > $@.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --requirement $@.txt
	@touch $@
