# The image is built on one processor and run on another, and numba's cache is keyed on the processor.
export NUMBA_CPU_NAME=generic
