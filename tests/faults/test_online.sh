#!/bin/sh
# The sorter as a server and its host, with their calls going wrong in turn.
. tests/support/lib.sh
. "$ROOT/tests/faults/lib.sh"
. "$ROOT/tests/repair/lib.sh"

# Both ends must know the port beforehand, so the loopback address is this test's own.
LINK=127.$(($$ / 65536 + 1)).$(($$ / 256 % 256)).$(($$ % 256)):3890
SERVE="stacker serve ../lines.txt --listen $LINK --jobs 1 -q"
HOST="stacker host $LINK ../pattern.csv -o records.bin -q"

runs() { for run in runs/*/; do cat "$run"records.bin "$run"pockets/*; done | cksum; }

# The operator starts afresh if the host has said that its records are not to be used.
# shellcheck disable=SC2154 # `name` is the trial's
finish_link() {
    ! grep -qs 'not of a balanced run' "../trials/$name.partner" || rm records.bin
    # shellcheck disable=SC2086 # its words
    [ -e records.bin ] || beside "$SERVE" $HOST
}

given "the host loses and doubles no record"
PARTNER="exec $SERVE" EVERY=3 SAMPLE=2
finish() { finish_link; }
outcome() { cksum records.bin; }
# shellcheck disable=SC2086
resumes $HOST

given "the sorter loses and doubles no record for its host"
PARTNER="exec timeout 2 $HOST" EVERY=12 SAMPLE=2
finish() { finish_link; }
outcome() { cksum records.bin; }
# shellcheck disable=SC2086
resumes $SERVE

given "the hopper sorts a file exactly once"
mkdir in && cp ../lines.txt in
HOPPER="stacker serve --program ../pattern.csv --hopper in --hopper-settle 1 --jobs 1 -q"
PARTNER="timeout 1 sh -c 'until [ -e in/sorted/*lines.txt ]; do sleep 0.02; done'" EVERY=20 SAMPLE=2
BY_SITE=yes
finish() {
    rm -f in/held/*.reason.txt
    mv in/held/*lines.txt in/ 2>/dev/null || :
    beside "$HOPPER" await sh -c 'test -e in/sorted/*lines.txt -a -e runs/*/run.json'
}
outcome() { runs && find in/ -name '*.txt' | wc -l; }
# shellcheck disable=SC2086
resumes $HOPPER
