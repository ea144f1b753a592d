#!/bin/sh
# The console's limits, with the sorter under a cap on memory and processor time.
. tests/support/lib.sh
! sanitized || skip "the sanitizers reserve more memory than any cap"
# shellcheck source=tests/console/lib.sh
. "$ROOT/tests/console/lib.sh"

printf 'destination\nAll\n' >all.csv
echo 'T231380104T 1U A0000000100A' >one.txt
if [ "${LIMITS:-}" = all ]; then seconds=120; else seconds=30; fi
# shellcheck disable=SC3045 # dash has these
ulimit -v $((900 * 1024)) && ulimit -t "$seconds"
export MALLOC_ARENA_MAX=1
serve --jobs 1

it "takes 32 KiB of headers"
api 200 /sorter -H "Filler: $(printf '%028000d' 0)"
api 431 /sorter -H "Filler: $(printf '%033000d' 0)"

it "takes 4 MiB of JSON"
padded() { printf '{"switches":"01"}%*s' $(($1 - 17)) '' >padded.json; }
padded 4194304
api 200 /sorter -X PATCH --data-binary @padded.json
padded 4194305
api 413 /sorter -X PATCH --data-binary @padded.json

it "takes 10,000 files in a dropped sort"
files() { seq "$1" | sed 's/.*/form = "input=@one.txt;filename=&.txt"/' >files.conf; }
files 10000
api 201 /runs -F program=@all.csv -K files.conf
gives .summary.totals.out.cents 1000000
files 10001
api 413 /runs -F program=@all.csv -K files.conf
has body 'at most 10000 files'

it "refuses at once a dropped sort that says it is over 16 GiB"
GIB_16=$((16 << 30))
api 413 /runs -m 5 -F program=@all.csv -F input=@one.txt -H "Content-Length: $((GIB_16 + 1))"
has body 'limit of 17,179,869,184 bytes'

# streamed BYTES PATH CURL-ARGUMENT...: a form that does not say how long it is.
streamed() {
    bytes=$1
    shift
    {
        printf -- '--part\r\nContent-Disposition: form-data; name="input"; filename="big"\r\n\r\n'
        head -c "$bytes" /dev/zero
        printf '\r\n--part--\r\n'
    } | api 413 "$@" -T - -H 'Content-Type: multipart/form-data; boundary=part'
}

it "names the limit to a sender that passes it unannounced"
streamed $((64 << 20)) /sorter/program
has body 'limit of 67,108,864 bytes'
if [ "${LIMITS:-}" = all ]; then # this needs 16 GiB of disk
    streamed $GIB_16 /runs -X POST
    has body 'limit of 17,179,869,184 bytes'
    same "$(find runs -name big)" ''
fi
api 201 /runs -F program=@all.csv -F input=@one.txt
shut_down
