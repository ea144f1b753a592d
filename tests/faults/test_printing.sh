#!/bin/sh
# The queue and the printer, with each call going wrong in turn.
. tests/support/lib.sh
. "$ROOT/tests/faults/lib.sh"
. "$ROOT/tests/printer/streams.sh"

export STACKER_QUEUE=queue.db
seq 200 >listing.txt
ebcdic 'PAGE 1\fPAGE 2\f' >job.scs

# Every row, once SQLite has recovered the file. A queue that is not made yet is an empty one.
rows() {
    sqlite3 queue.db 'PRAGMA integrity_check' .dump | grep -e '^INSERT' -e '^ok' | cksum
}

# A PDF holds the time at which it was made, and a starved fontconfig may give it another font.
pages() { find . -name '[!.]*.pdf' -print -exec pdftotext -raw {} - \; | tr -d ' *'; }

given "queue define makes the queue and its printer, or an empty queue"
state() { rows; }
LOGGED=yes EVERY=4
survives stacker queue define PRT1

given "print adds a whole request or none"
stacker queue define PRT1
state() { rows; }
LOGGED=yes
survives stacker print ../listing.txt PRT1

given "queue cancel takes a whole request away or leaves it"
stacker queue define PRT1 && stacker print ../listing.txt PRT1 >/dev/null 2>&1
state() { rows; }
LOGGED=yes
survives stacker queue cancel 1

given "printer writes a whole text or none"
survives stacker printer --scs ../job.scs -o job.txt

given "printer writes a whole PDF or none"
state() { pages; }
survives stacker printer --scs ../job.scs -o job.pdf

given "micr writes a whole PDF or none"
state() { pages; }
SAMPLE=4
survives stacker micr cheques "$ROOT/examples/cheques.csv" -o cheques.pdf

{ negotiation && scs_record 'ONLY PAGE\n' && end_of_job; } >job.wire
# shellcheck disable=SC2046 # the same recording for every call
start replay_host port $(yes job.wire | head -n 20000)
await test -s port

given "printer on line keeps a whole job, or leaves it with the host"
mkdir tray
# The recording sends the job again even if it was answered for, so it may come out twice.
state() { cat tray/* 2>/dev/null | uniq; }
LOGGED=yes
survives stacker printer --connect "127.0.0.1:$(cat "$SCRATCH/port")" --once --format text -o tray/

given "spool prints a request to a folder once"
stacker queue define PDFS --folder "$SCRATCH/work/pdfs" && stacker print ../listing.txt PDFS >/dev/null 2>&1
state() { pages; }
LOGGED=yes EVERY=8 SAMPLE=4
survives stacker spool --until-empty

it "spool keeps the PDF of a request whose end it could not record"
cd old
stacker spool --until-empty 2>/dev/null
cksum ../work/pdfs/* >before
sqlite3 queue.db 'UPDATE request SET state = 0'
same "$(stacker queue ls --json | jq .request)" 1
stacker spool --until-empty 2>/dev/null
cksum ../work/pdfs/* | cmp - before
