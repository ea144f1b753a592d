#!/bin/sh
# Merging runs.
. tests/support/lib.sh
export SOURCE_DATE_EPOCH=1800000000
pattern=$ROOT/examples/pattern.csv

make_letter -n 400 --bad 20 --image-bytes 300 --seed 1 -o a.x937
make_letter -n 350 --bad 20 --image-bytes 300 --seed 2 -o b.x937
printf 'T076401251T 1U 101 A0000000100A\nT0764?1251T 2U\n' >c.txt
printf 'payee,codeline,amount\n"Al, Bo",d231380104d 1c 101,5.00\n' >d.csv
for input in a.x937 b.x937 c.txt d.csv; do stacker sort "$pattern" $input -o "part-$input" -q; done

it "gives the bytes that one sort of all the inputs gives"
stacker sort "$pattern" a.x937 b.x937 c.txt d.csv -o whole -q
exits 0 stacker merge part-* -o merged
diff -r whole merged
same "$(cat err)" ""

it "warns of a program that was amended between the runs"
sed s/25000/26000/ "$pattern" >amended.csv
stacker sort amended.csv c.txt -o amended -q
exits 0 stacker merge part-d.csv amended -o both
has err "amended: its program differs"

it "refuses a run whose item list has lost the credit at its end"
make_letter -n 1 --image-bytes 0 --encoding ascii --framing lf -o plain.x937
credit=$(printf '62%16s231380104%20s%014d%39s' '' 1/ 500 '')
sed "/^70/i $credit" plain.x937 | stacker x9 build - -o credit.x937 2>err
stacker sort "$pattern" credit.x937 -o credited -q
same "$(jq .totals.credits_in.cents credited/run.json)" 500
stacker sort "$pattern" plain.x937 -o plain -q
truncate -r plain/items.bin credited/items.bin
exits 1 stacker merge credited -o none
has err damaged

it "refuses a run twice, a run of another program, and a pocket that was changed"
exits 1 stacker merge part-c.txt ./part-c.txt -o none
has err "named twice"
printf 'destination\nAll\n' >all.csv
stacker sort all.csv c.txt -o other -q
exits 1 stacker merge part-c.txt other -o none
has err "one program"
sed -i s/100A/900A/ part-c.txt/pockets/Chicago.txt
exits 1 stacker merge part-c.txt part-d.csv -o none
has err "Chicago.txt: the file is not as it was sorted"
[ ! -e none ] || fail "a run was left"

it "keeps every run's feature log, also through a second merge"
cat >numbering.sci <<'END'
         IREC  INIT=(INF),INFPOS=1,INFSTART=00000000
NUMBER   ENTR  SCIERR=DONE
         SPI   12
DONE     EXT
END
echo 'T076401251T 1U 101 A0000000100A' >line.txt
for name in a b c; do stacker sort numbering.sci line.txt -o "log-$name" -q; done
stacker merge log-a log-b -o log-ab -q
stacker merge log-c log-ab -o log-cab -q
cmp log-c/features.jsonl log-cab/part-1-features.jsonl
cmp log-b/features.jsonl log-cab/part-2-part-2-features.jsonl
