#!/usr/bin/env bash
# Checks that the kernels learn the same rules and weights on aarch64 and Windows as on x86-64 Linux.
# Needs Debian's g++-aarch64-linux-gnu, qemu-user, g++-mingw-w64-x86-64-posix and wine.
set -euo pipefail
cd "$(dirname "$0")/.."
out=build/platforms
mkdir -p $out

# One unit compiles in a fraction of the time.
for file in tests/platforms/learn.cpp src/tbl_core/{util/{thread_pool,ids},corpus/{ngram_index,static_index},weighted/{feature_weights,perceptron,row_sums,viterbi}}.cpp src/tbl_core/tbl/*.cpp; do
  echo "#include \"$PWD/$file\""
done > $out/all.cpp
build() { "$1" -std=c++20 -O3 -ffp-contract=off -Wall -Wextra -Werror -pthread -static -Isrc/tbl_core $out/all.cpp -o "$out/$2"; }

build g++ x86-64
$out/x86-64 > $out/expected
build aarch64-linux-gnu-g++ aarch64
qemu-aarch64 $out/aarch64 | cmp - $out/expected
build x86_64-w64-mingw32-g++-posix windows.exe
WINEPREFIX=$PWD/$out/wine WINEDEBUG=-all wine $out/windows.exe | tr -d '\r' | cmp - $out/expected
echo "All three platforms print the same $(wc -l < $out/expected) lines."
