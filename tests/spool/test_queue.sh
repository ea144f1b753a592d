#!/bin/sh
# stacker queue, the queue's file, and the PDF folder.
. tests/spool/lib.sh

seq 150 | sed 's/^/line /' >lines.txt

it "numbers the requests of users who all come at once, to a queue that is not there yet"
for n in 1 2 3 4; do
    (stacker queue define "p$n" && stacker print lines.txt "P$n" --json 2>/dev/null >"number$n") &
done
wait
same "$(jq .request number? | sort | xargs)" "1 2 3 4"
same "$(stat -c %a queue.db)" 600

it "holds, releases and cancels"
stacker queue hold 1 '#00002'
stacker queue release 2
same "$(field 1 state) $(field 2 state)" "held queued"
exits 1 stacker queue undefine "$(field 1 printer)"
exits 1 stacker queue cancel 99 1 2 3 4
has err "no request #00099"
exits 1 stacker queue release 1
has err "already cancelled"
exits 2 stacker queue hold one
same "$(stacker queue ls)" ""

it "never gives a number twice, and wipes what it purges"
same "$(stacker queue purge)" "4 finished requests removed"
lacks queue.db "line 149"
stacker queue define ARCHIVE --folder pdfs --pagelen 56 --width 80
exits 0 stacker print lines.txt archive
has out "CPF579812 request #00005"
has err CPF579814
same "$(field 5 pages)" 3

it "refuses a definition that cannot work"
exits 2 stacker queue define TOOLONGNAME
exits 2 stacker queue define X --type pdf
exits 2 stacker queue define X --type dsc --buffer 100
exits 2 stacker queue define X --pagelen 6

it "lets one processor run at a time"
start_spooler --pause 0
exits 1 stacker spool
has err CPF579850

it "writes a searchable PDF for each request, and reprints from a page"
await_printed 5
same "$(pdftotext pdfs/00005-19700102T000000Z.pdf - | grep -o 'line [0-9]*')" "$(cat lines.txt)"
stacker queue reprint 5 --from 3 >/dev/null
await_printed 6
same "$(pdftotext pdfs/00006-*.pdf - | grep -o 'line [0-9]*')" "$(tail -n 50 lines.txt)"

it "writes a PDF though the file's name is not UTF-8 and its text has noncharacters"
odd=$(printf 'caf\351.txt')
printf 'before \357\277\277 \357\267\220 after\n' >"$odd"
submit "$odd" ARCHIVE
await_printed "$REQUEST"
pdftotext -raw pdfs/00007-*.pdf odd.text
has odd.text "before � � after"

it "reads a DIRECT file when its turn comes, and deletes it only once it is printed"
echo " early" >direct.txt
submit --hold direct.txt ARCHIVE 'DIRECT(DELETE)'
lacks err CPF579814
echo "0later" >direct.txt
stacker queue release "$REQUEST"
await_printed "$REQUEST"
same "$(stacker queue show "$REQUEST" | sed -n 5p)" later
[ ! -e direct.txt ] || fail "the file was kept"

it "cancels a DIRECT request whose file is gone or has no controls"
cp lines.txt gone.txt
submit --hold gone.txt ARCHIVE DIRECT
rm gone.txt
stacker queue release "$REQUEST"
await grep -q CPF579870 log
printf '%-80s' CARD | iconv -t IBM037 >cards
submit cards ARCHIVE 'DIRECT(DELETE)'
await grep -q CPF579873 log
[ -e cards ] || fail "a file that was not printed is deleted"

it "wipes what it purges from the log of a queue that is in use"
stacker queue purge >/dev/null
cat queue.db queue.db-wal >both
lacks both "line 149"

it "keeps trying a folder that cannot be written"
: >blocked
stacker queue define LATER --folder blocked/pdfs
submit lines.txt LATER
await grep -q CPF579890 log
rm blocked
await_printed "$REQUEST"
kill -TERM "$SPOOLER"
wait "$SPOOLER"
has log CPF579856

it "refuses a file that is not a queue, and a queue of a later format"
exits 1 stacker queue ls --queue lines.txt
has err CPF579805
sqlite3 other.db 'CREATE TABLE t (a)'
exits 1 stacker spool --queue other.db
has err CPF579852
sqlite3 queue.db 'PRAGMA user_version = 2'
exits 1 stacker queue ls
has err "format 2"

it "opens a queue of format 1"
export STACKER_QUEUE=old.db
gzip -dc "$ROOT/tests/spool/samples/queue-1.db.gz" >old.db
same "$(stacker queue printers --json | jq -r '"\(.printer):\(.type):\(.width)"' | xargs)" \
    "OFFICE:ipp:132 PRT1:dsc:80"
same "$(stacker queue ls --all --json | jq -r .state | xargs)" "queued held cancelled"
same "$(stacker queue show 2 | tail -n 3 | tr -d '\f' | xargs)" "one two"
