#!/bin/sh
# stacker printer on files.
. tests/support/lib.sh
. "$ROOT/tests/printer/streams.sh"

record() { bytes 00 00 00 "$(printf %x "$(ebcdic "$1" | wc -c)")" && ebcdic "$1"; }
{ record '\fONE\n' && record '\f\fTHREE\f' && record '' && record '\f\n' && record '' &&
    record 'NEXT'; } >jobs.rec

it "writes a PDF a job, without blank pages at either end or blank documents"
exits 0 stacker printer --scs jobs.rec -o out.pdf
same "$(xargs <out)" "out.pdf out-2.pdf"
same "$(pdf_words out.pdf)" "ONE||THREE"
same "$(pdf_words out-2.pdf)" "NEXT"
same "$(stat -c %a out.pdf)" 600

it "writes every job to one text file, or a file a job in a folder"
exits 0 stacker printer --scs - -o - <jobs.rec
printf '\fONE\n\f\fTHREE\n\fNEXT\n' | cmp - out
exits 0 stacker printer --scs jobs.rec -o folder/ --format text
same "$(cat folder/job-0002.txt)" NEXT

it "takes a bare stream, in another code page, and breaks its pages at the panel's length"
printf '[€5]\n2\n3\n' | iconv -f UTF-8 -t IBM1140 >bare.scs
exits 0 stacker printer --scs bare.scs --codepage cp1140 --lines 2 --paper a4 -o bare.pdf
same "$(pdf_words bare.pdf)" "[€5] 2|3"
pdfinfo bare.pdf | grep -q A4

it "overprints in a PDF"
ebcdic 'NET\r___' >over.scs
stacker printer --scs over.scs -o over.pdf >/dev/null
same "$(pdftotext -bbox over.pdf - | grep -E '>(NET|___)<' | cut -d'>' -f1 | uniq -c | awk '{ print $1 }')" 2

it "goes on after millions of lines are fed within Xerox margins"
{
    ebcdic '=UDK=##m660,30,30,30,480\n'
    yes "$(bytes 34 4C FF)" | head -n 15000 | tr -d '\n'
    ebcdic '#m0,0,0,0\nEND'
} >far.scs
exits 0 stacker printer --scs far.scs -o far.pdf
same "$(pdf_words far.pdf)" END

it "warns of a recorded session that ends inside a record"
{ negotiation && scs_record 'WHOLE\n' && scs_record 'CUT OFF\n' | head -c 8; } >cut.wire
exits 0 stacker printer --scs cut.wire -o cut.txt
has err "the recording ends 8 bytes into this record"
has cut.txt WHOLE

it "refuses a damaged file by its position, and leaves the old output alone"
echo old >kept.txt
head -c 17 jobs.rec >cut.rec
exits 1 stacker printer --scs cut.rec -o kept.txt
has err "record 2, byte 9: found the end of the file after 4 bytes, expected 8"
exits 1 stacker printer --dsc jobs.rec -o kept.txt
has err "found X'0C'"
echo "plain text" >plain.txt
exits 1 stacker printer --scs plain.txt -o kept.txt
has err "found ASCII text"
same "$(cat kept.txt)" old

it "says so when nothing prints"
{ bytes F5 C3 && ebcdic LOADED; } >loaded.dsc
exits 0 stacker printer --dsc loaded.dsc -o none.pdf
has err "--always-print"
[ ! -e none.pdf ] || fail "a blank document appeared"
exits 0 stacker printer --dsc loaded.dsc --always-print -o -
same "$(cat out)" LOADED

it "checks its command line"
exits 2 stacker printer -o out.pdf
exits 2 stacker printer --scs jobs.rec
exits 2 stacker printer --scs jobs.rec --dsc jobs.rec -o out.pdf
exits 2 stacker printer --scs jobs.rec --codepage 273 -o out.pdf
