#!/bin/sh
# The commands that write diskettes, with each call going wrong in turn.
. tests/support/lib.sh
. "$ROOT/tests/faults/lib.sh"

seq 30 >thirty.txt
seq 2000 >long.txt
seq 5001 7000 >other.txt
printf '{ENTER}ONE{REC ADV}TWO{REC ADV}{RETURN TO INDEX}\n' >keys.txt

# An ImageDisk file begins with the time at which it was made, and a lock may outlive a kill.
data_sets() {
    for image in *.imd; do
        [ ! -e "$image" ] || sed 1d "$image" | cksum
    done
}

given "diskette init makes a whole image or none"
state() { data_sets; }
survives stacker diskette init day.imd

given "diskette put adds a whole data set or none"
stacker diskette init day.imd
survives stacker diskette put day.imd THIRTY ../thirty.txt

given "diskette put replaces all the volumes of a set or none"
stacker diskette init one.imd && stacker diskette init two.imd
stacker diskette put one.imd LONG ../long.txt --next two.imd
# Whichever is opened first, the other is then of the same age.
state() { stacker diskette ls two.imd >/dev/null && cksum ./*.imd; }
survives stacker diskette put one.imd LONG ../other.txt --replace --next two.imd

given "diskette get writes a whole file or none"
stacker diskette init day.imd && stacker diskette put day.imd THIRTY ../thirty.txt
survives stacker diskette get day.imd THIRTY -o thirty.txt

given "key keeps all the records of a script or none"
stacker diskette init day.imd
survives stacker key day.imd --keys ../keys.txt

# The far end is a recording: a bid, a data set of the records A and B, and EOT.
printf '\055\002\301\046\002\302\003\067' >call.hold
# shellcheck disable=SC2046 # the same recording for every call
start replay_host port $(yes call.hold | head -n 20000)
await test -s port

given "bsc receive adds a whole data set to a diskette or none"
stacker diskette init day.imd
survives stacker bsc receive day.imd --connect "127.0.0.1:$(cat "$SCRATCH/port")" --timeout 0.05

given "bsc receive writes a whole file or none"
survives stacker bsc receive -o received.txt --connect "127.0.0.1:$(cat "$SCRATCH/port")" --timeout 0.05
