#!/usr/bin/env bash
# Fuzzes each target named for ten minutes, guided by coverage of the Python and the C++, under
# AddressSanitizer and UBSan. FUZZ_FLAGS go to libFuzzer. Needs Clang on Linux.
# shellcheck disable=SC2086
set -euo pipefail
cd "$(dirname "$0")/.."

fuzz_scanner() {
  mkdir -p build/fuzz/scanner
  clang++ -std=c++20 -O1 -g1 -fsanitize=address,undefined,fuzzer -fno-sanitize-recover=all -Isrc/tbl_core \
    -o build/fuzz/fuzz-scanner scripts/fuzz_scanner.cpp src/tbl_core/{markup,text}/*.cpp src/tbl_core/util/{characters,ids,lexicon,string_table}.cpp
  cat docs/raw-text.md src/pychunk/data/report.html | split --bytes 200 - build/fuzz/scanner/seed-
  build/fuzz/fuzz-scanner build/fuzz/scanner -max_total_time=600 -max_len=256 -timeout=20 -print_final_stats=1 \
    -artifact_prefix=build/fuzz/scanner- ${FUZZ_FLAGS:-}
}

# Tracing every comparison in the kernels' inner loops would take most of the time.
fuzz_from_python() {
  CC=clang CXX=clang++ \
    PYCHUNK_CXXFLAGS="-O1 -g1 -DPYCHUNK_PORTABLE -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize=vptr,function \
      -fno-sanitize-coverage=trace-cmp,stack-depth,indirect-calls" \
    .venv/bin/python setup.py --quiet build --build-base build/fuzzing --build-lib build/fuzzing/lib
  runtime=$(.venv/bin/python -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so
  PYTHONPATH=build/fuzzing/lib LD_PRELOAD=$runtime ASAN_OPTIONS=detect_leaks=0:malloc_context_size=0:quarantine_size_mb=8 \
    UBSAN_OPTIONS=halt_on_error=1 .venv/bin/python -m scripts.fuzz "$1" ${FUZZ_FLAGS:-}
}

for target in "$@"; do
  if [ "$target" = scanner ]; then fuzz_scanner; else fuzz_from_python "$target"; fi
done
