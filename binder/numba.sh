# The image is built on one processor and run on another, and numba's cache is keyed on the processor.
# docs/engine.md has the cost of each choice.
export NUMBA_CPU_FEATURES="" NUMBA_CPU_NAME=generic
if grep -qw avx2 /proc/cpuinfo; then NUMBA_CPU_NAME=x86-64-v3; fi
