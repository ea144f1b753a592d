#!/bin/sh
# What the console makes of half-made things among the runs: an upload, and a run being copied in.
. tests/support/lib.sh
# shellcheck source=tests/console/lib.sh
. "$ROOT/tests/console/lib.sh"
. "$ROOT/tests/repair/lib.sh"
stacker sort pattern.csv lines.txt -o whole -q
mkdir -p runs/copy
cp whole/run.json runs/copy
mkdir runs/..upload.partial-KILLED
serve --jobs 1

it "clears away the files of a dropped sort that was killed"
[ ! -e runs/..upload.partial-KILLED ] || fail "they were left"

it "lists a run as faulty while a file is missing, and while one is cut short"
await holds /runs '.runs[0].fault | test("cannot open")'
cp -r whole/pockets whole/pattern.csv whole/records.bin runs/copy
head -c 20 whole/items.bin >runs/copy/items.bin
await holds /runs '.runs[0].fault | strings | test("cannot open") | not'

it "indexes it once it is whole"
cp whole/items.bin runs/copy
await holds /items '.items | length == 6'
holds /runs '.runs[0].fault == null' >/dev/null
shut_down
