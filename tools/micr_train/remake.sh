#!/bin/sh
# Remakes the weights in src/micr, in about twenty minutes of one core, and then works out the bar
# for them. The trainer is compiled here because it wants AVX2 and FMA throughout, which the
# product may not assume.
set -eu
cd "$(dirname "$0")/../.."
mkdir -p build
gcc -std=c17 -D_GNU_SOURCE -O3 -march=x86-64-v3 -ffp-contract=fast -fno-math-errno \
    -fno-trapping-math -Isrc -Iinclude tools/micr_train/*.c src/micr/glyphs.c src/micr/guide.c \
    src/micr/strip.c src/micr/network.c src/formats/image/image.c src/base/cpu.c \
    src/base/mem.c -lm -o build/micr_train
(cd build && nice ./micr_train "${1:-6000}")
mv build/weights_quick.inc build/weights_careful.inc src/micr
tools/micr_train/bar.sh
