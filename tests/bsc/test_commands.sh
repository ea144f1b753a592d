#!/bin/sh
# Two copies of `stacker bsc` on loopback.
. tests/support/lib.sh

# answer ARGUMENT...: starts a listener; its address is in $line and its messages are in ./far.
answer() {
    rm -f far
    start stacker bsc "$@" --listen 127.0.0.1:0 2>far
    listener=$PID
    await grep -q listening far
    line=$(sed -n 's/.*listening on //p' far)
}

# far_end_exits STATUS
far_end_exits() {
    status=0
    wait "$listener" || status=$?
    [ "$status" -eq "$1" ] || fail "the listener gave status $status: $(cat far)"
}

sets() { stacker diskette ls "$1" --json | jq -r '[.datasets[] | "\(.name):\(.records)"] | join(" ")'; }

seq 100 >hundred.txt
printf 'one\ntwo\n' >two.txt
stacker diskette init out.imd
stacker diskette put out.imd NUMBERS hundred.txt --length 5
stacker diskette put out.imd PROGRAMS two.txt --bypass
stacker diskette put out.imd EMPTY /dev/null
stacker diskette put out.imd WORDS two.txt

it "sends the data sets that are not bypassed, with their names"
answer receive in.imd
exits 0 stacker bsc send out.imd --headers --connect "$line"
has err "TT: sent 102 records and 3 whole data sets"
far_end_exits 0
same "$(sets in.imd)" "NUMBERS:100 EMPTY:0 WORDS:2"
stacker diskette get in.imd NUMBERS | cmp - hundred.txt

it "adds to a diskette without touching what is there"
answer receive in.imd
exits 0 stacker bsc send out.imd WORDS two.txt --headers --connect "$line"
far_end_exits 0
same "$(sets in.imd)" "NUMBERS:100 EMPTY:0 WORDS:2 WORDS02:2 TWO:2"

it "settles contention, and carries all 256 bytes one way and text the other"
for byte in $(seq 0 255); do printf '%b' "\\0$(printf %o "$byte")"; done >bytes
answer send two.txt --receive bytes.imd
exits 0 stacker bsc send bytes --raw --length 128 --transparent -o back --connect "$line"
has err "DC:"
far_end_exits 0
stacker diskette get bytes.imd DATA --raw | cmp - bytes
same "$(iconv -f IBM037 -t ASCII back)" "$(printf '%-80s%-80s' one two)"

it "tells both ends of a control character in plain text, and keeps no part of the data set"
printf 'fine\nb\003d\n' >control.txt
answer receive -o none.txt
exits 1 stacker bsc send control.txt --connect "$line"
has err "control.txt: record 2, byte 1: found the line control character X'03'"
far_end_exits 1
has far "with its error T"
[ ! -e none.txt ] || fail "half a data set was kept"

it "refuses text that padding would make larger than 64 MiB"
yes | head -n 16385 | exits 1 timeout 20 stacker bsc send - --length 4096 --listen 127.0.0.1:0
has err "limit of 64 MiB, as records of 4096 bytes"

it "tells the sender when the diskette is full"
stacker diskette init full.imd
seq 1850 | stacker diskette put full.imd OLD
cp full.imd before.imd
answer receive full.imd
exits 1 stacker bsc send hundred.txt --connect "$line"
has err "with its error D"
far_end_exits 1
has far "RJ"
cmp full.imd before.imd

it "joins the parts of a multi-volume set, and wants them all"
stacker diskette init rest.imd
stacker diskette put full.imd SPLIT hundred.txt --next rest.imd
answer receive -o joined.txt
exits 1 stacker bsc send full.imd SPLIT --connect "$line"
has err "continues on another diskette"
exits 0 stacker bsc send full.imd SPLIT rest.imd --connect "$line"
far_end_exits 0
cmp joined.txt hundred.txt
lacks err "earlier diskette"

it "warns when it sends only the end of a multi-volume set"
answer receive -o end.txt
exits 0 stacker bsc send rest.imd --connect "$line"
has err "SPLIT begins on an earlier diskette"
far_end_exits 0

it "waits on past a caller with the wrong ID"
echo vABC >id.txt
answer receive -o guarded.txt --remote-id @id.txt --id HOST --leased
exits 1 stacker bsc send two.txt --id vXYZ --timeout 0.03 --connect "$line"
has err "error C"
exits 0 stacker bsc send two.txt --id vABC --remote-id HOST --connect "$line"
far_end_exits 0
cmp guarded.txt two.txt

it "does not let a silent caller keep a guarded sender's leased line"
answer send two.txt --remote-id vABC --leased --timeout 0.3 --retries 3
timeout 20 bash -c "exec cat </dev/tcp/127.0.0.1/${line#*:}" >bids || fail "it never hung up"
lacks bids "$(printf one | iconv -t IBM037)"
kill -TERM "$listener"
far_end_exits 1

it "answers a caller who rang while the line was busy"
two_are_connected() {
    [ "$(grep -c "0100007F:$(printf %04X "${line#*:}") 01 " /proc/net/tcp)" -eq 2 ]
}
answer receive -o queued.txt --leased
start bash -c "exec 3<>/dev/tcp/127.0.0.1/${line#*:} && : >rang && exec sleep 600"
silent=$PID
await test -e rang
start stacker bsc send two.txt --leased --connect "$line" 2>err
await two_are_connected
kill "$silent"
far_end_exits 0
cmp queued.txt two.txt

it "does not listen beyond loopback without a long secret ID"
exits 2 stacker bsc receive in.imd --listen 0.0.0.0:0 --remote-id vABC
has err "beyond loopback"

it "stops for the operator"
answer receive -o stopped.txt
kill -TERM "$listener"
far_end_exits 1
has far "error S"

it "loses and doubles no record on a line that drops and spoils bytes"
answer receive -o noisy.txt --checked --timeout 0.2 --retries 300
start "$BUILD/tests/bsc/peer_line" "${line#*:}" >port
await test -s port
exits 0 stacker bsc send hundred.txt --length 20 --checked --timeout 0.2 --retries 300 \
    --connect "127.0.0.1:$(cat port)"
lacks err " 0 repeated"
far_end_exits 0
cmp noisy.txt hundred.txt
