#!/bin/sh
# Fuzzes a copy of a built tree whose readers' and checkers' kernels have AddressSanitizer and UBSan. Needs Linux and GCC.
# usage: tests/fuzz/sanitize.sh FOLDER [ARGUMENTS OF python -m tests.fuzz]
set -eu
python=${PYTHON:-$(cd "$(dirname "$0")/../.." && pwd)/.venv/bin/python}  # after ./bootstrap test,lint
copy=${1:?give a folder for the copy}
shift
if [ -e "$copy/.git" ]; then echo "$copy is a checkout: give a folder outside it" >&2; exit 2; fi
export QCIR_KERNELS="circuit.dag circuit.sat.clauses circuit.quantifiers.traversals qcir.formats.scanner qcir.formats.and_gates
circuit.sat.sweep qcir.checking.kernel"
mkdir -p "$copy"
# Those kernels are not copied, so a second run in the same folder compiles only the ones that changed.
for kernel in $QCIR_KERNELS; do echo "$(echo "$kernel" | tr . /).*.so"; done |
    tar -C "$(dirname "$0")/../.." -c -X - setup.py pyproject.toml README.md circuit engines qcir tests |
    tar -C "$copy" -x
cd "$copy"
QCIR_CFLAGS="-O1 -g1 -fno-wrapv -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS" \
    "$python" setup.py -q build_ext --inplace
# Python's own allocator would hide reads past the end of an input.
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)" PYTHONMALLOC=malloc \
ASAN_OPTIONS=detect_leaks=0:quarantine_size_mb=64 UBSAN_OPTIONS=print_stacktrace=1 \
    exec "$python" -m tests.fuzz "$@"
