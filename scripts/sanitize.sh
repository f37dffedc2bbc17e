#!/usr/bin/env bash
# Runs the tests on the build that `make sanitize` makes. Needs GCC on Linux.
set -euo pipefail
cd "$(dirname "$0")/.."

export PYTHONPATH="$PWD/build/sanitized/lib"
# The interpreter is not instrumented, so the runtime must be loaded first, and C++'s with it to catch exceptions.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"
export LD_PRELOAD ASAN_OPTIONS=detect_leaks=0:malloc_context_size=4 UBSAN_OPTIONS=print_stacktrace=1
.venv/bin/python -c 'import pychunk._core as core; assert "sanitized" in core.__file__, core.__file__'
# By default, the tests that drive the kernels directly. The others spend their time in Python.
[ $# -gt 0 ] || set -- tests/{corpus,learners,pipeline,storage,text} tests/terms/test_terms.py tests/formats/test_{native_columns,treebanks,writing}.py tests/test_{findings,limits}.py
exec .venv/bin/python -m pytest --capture=sys -p no:cacheprovider "$@"
