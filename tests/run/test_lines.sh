#!/bin/sh
# Sorting code lines, and the run that comes of it.
. tests/support/lib.sh

cat >pattern.csv <<'END'
destination,routing,account,serial,amount
On us,231380104,,,
Large items,,,,>=25000.00
../<b>Chicago</b>,07*,,,
reject,,5558881,1001-1050,
END
cat >lines.txt <<'END'
T231380104T 5558881U 0101 A0000012345A
U001234U T121042882T 123D456D789U A0002500000A
T076401251T 99 123 45U 0212 A0000000001A
T121042882T 5558881U 1001 A0000000200A
T121042882T 7U 1001 A0000000300A
T121042883T 7U 1001 A0000000400A
T121042882T 7?U 1001
END

it "writes each line to its destination, and balances"
exits 0 stacker sort pattern.csv lines.txt -o run
same "$(cat "run/pockets/On us.txt")" "$(sed -n 1p lines.txt)"
same "$(cat run/pockets/reject.txt)" "$(sed -n 4,7p lines.txt)"
same "$(jq -c '[.format, .totals.in.documents, .totals.out.cents]' run/run.json)" "[1,7,2513246]"

it "lists the documents with their fields and reasons"
stacker items run --json >items.json
same "$(jq -c 'select(.item == 2) | [.source, .pocket, .routing, .account, .serial, .amount_cents]' items.json)" \
    '["lines.txt","13","121042882","123456789","1234",2500000]'
same "$(jq -r 'select(.pocket == "11") | .reasons | join("+")' items.json | paste -sd/)" \
    "rejected by a row/no row matches/routing fails its check digit/amount missing+account unreadable"
same "$(jq 'select(.item == 7).amount_cents' items.json)" null
same "$(jq -j .record items.json)" "$(od -An -v -tx1 run/records.bin | tr -d ' \n' | tr a-f A-F)"
same "$(stacker items run --destination reject | wc -l)" 5

it "keeps a name as text in a file name and in the report"
same "$(find run/pockets -name '*Chicago*')" "run/pockets/_.__b_Chicago__b_.txt"
lacks run/report.html "<b>Chicago"

it "keeps the run to its owner, and whole account numbers out of the report"
same "$(find run -perm /077)" ""
lacks run/report.html 5558881

it "never overwrites unasked, nor anything but a run"
exits 1 stacker sort pattern.csv lines.txt -o run
has err "--overwrite"
exits 0 stacker sort pattern.csv lines.txt lines.txt -o run --overwrite
has err "named twice"
same "$(jq .totals.out.documents run/run.json)" 14
mkdir papers
echo precious >papers/deed
exits 1 stacker sort pattern.csv lines.txt -o papers --overwrite
has papers/deed precious

it "gives the clean file's result for UTF-16 and EBCDIC with CR LF"
exits 0 stacker sort pattern.csv lines.txt -o run --overwrite
for encoding in UTF-16 IBM037; do
    sed 's/$/\r/' lines.txt | iconv -t $encoding >saved.txt
    sed 's/,/;/g; s/$/\r/' pattern.csv | iconv -t $encoding >saved.csv
    exits 0 stacker sort saved.csv saved.txt -o saved --overwrite
    diff -r run/pockets saved/pockets
done

it "keeps CSV rows whole under their header, and one spelling in a pocket"
printf 'payee,codeline,amount\n=1+1,T231380104T 1U 101,5.00\n' >rows.csv
echo 'd231380104d 2c 102 b0000000100b' >ranger.txt
exits 0 stacker sort pattern.csv lines.txt ranger.txt rows.csv -o mixed
same "$(tail -n 1 "mixed/pockets/On us.txt")" "T231380104T 2U 102 A0000000100A"
same "$(paste -sd/ "mixed/pockets/On us-2.txt")" "payee,codeline,amount/'=1+1,T231380104T 1U 101,5.00"

it "runs an SCI program, as source or object, and names the files for its pockets"
cat >program.sci <<'END'
SORT     ENTR  SCIERR=BAD
         LF    (7,2),5
         CI    (0,2),X'12'
         BCS   7,BAD
         SPI   36
         EXT
BAD      SPI   11
         EXT
END
stacker asm program.sci -o program.obj
for program in program.sci program.obj; do
    exits 0 stacker sort $program lines.txt -o sci --overwrite
    same "$(cat sci/pockets/36.txt)" "$(grep T12 lines.txt)"
    same "$(stacker items sci --json | jq -r 'select(.item == 1) | .pocket + .destination')" 11reject
    same "$(wc -l <sci/pockets/11.txt)" 2
done

it "sorts an empty file into an empty run"
: >empty.txt
exits 0 stacker sort pattern.csv empty.txt -o empty
same "$(jq -c '[.inputs[0].name, .totals.in.documents]' empty/run.json)" '["empty.txt",0]'

it "tells a fault of the input from one of the command line"
exits 1 stacker sort pattern.csv absent.txt -o none
exits 2 stacker sort pattern.csv lines.txt
exits 2 stacker sort pattern.csv lines.txt -o none --switches 100
exits 1 stacker items papers

it "refuses a setting that it does not know"
for key in kind encoding framing; do
    jq "(.program, .settings).$key = \"other\"" run/run.json >empty/run.json
    exits 1 stacker items empty
    has err "the key \"$key\" is missing or wrong"
done

it "notices a run that has been damaged, or is of a later format"
truncate -s -3 run/items.bin
exits 1 stacker items run
has err damaged
sed -i 's/"format": 1/"format": 2/' run/run.json
exits 1 stacker items run
has err "format 2"
