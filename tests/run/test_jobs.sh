# shellcheck shell=sh
# A run is the same bytes on any number of threads, and with or without vector code.
. tests/support/lib.sh
export SOURCE_DATE_EPOCH=1798000000
cp "$ROOT"/examples/pattern.csv "$ROOT"/examples/prime-pass.sci .

# alike ARGUMENT...: leaves the run of one job in ./one.
alike() {
    rm -rf one many plain
    stacker "$@" -q -o one --jobs 1 2>one.err
    stacker "$@" -q -o many --jobs 5 --no-sync 2>many.err
    STACKER_PLAIN=1 stacker "$@" -q -o plain --jobs 2 --no-sync 2>plain.err
    diff -r one many
    diff -r one plain
    diff one.err many.err
}

awk 'BEGIN {
    srand(3)
    split("231380104 011000015 021001208 121042882 555555550 076401252 0764?1251", banks)
    for (n = 1; n <= 30000; n++) {
        line = sprintf("T%sT %dU %04d A%010dA", banks[1 + int(rand() ^ 3 * 7)], n, rand() * 9999, rand() * 90000)
        if (line ~ /^T555/) line = sprintf("U%04dU T555555550T %dU A0000000100A", n % 9999, n)
        odd = int(rand() * 400)
        print odd == 0 ? "\n# a remark\n  " line "\r" : odd == 1 ? line " {double feed}" : line
    }
}' >lines.txt
[ "$(wc -c <lines.txt)" -gt 1048576 ] || fail "the file is too short for threads"

it "sorts code lines alike, and gives each item its own line"
alike sort pattern.csv lines.txt
grep '^ *T011' lines.txt | grep -v '{' | tr -d '\r' | sed 's/^ *//' | cmp - one/pockets/Boston.txt
awk '/A/ { print NR }' lines.txt >expected
stacker items one | awk -F, 'NR > 1 { print $3 }' | cmp - expected

it "does so for a program that now and then needs more of the machine than a pocket"
alike sort "$ROOT"/tests/run/moods.sci lines.txt --switches 40
same "$(jq -c '.reasons | keys | length' one/run.json)" 4

it "does so for a program that keeps state, in another spelling, and from CSV"
tr 'TUA' 'dcb' <lines.txt | grep -v '[#{]' >ranger.txt
{ echo codeline,payee && grep '^T.*A$' lines.txt | sed 's/$/,Smith/; 0~700s/Smith/"Two\nlines"/'; } >rows.csv
alike sort prime-pass.sci ranger.txt rows.csv

it "does so for a cash letter, and for a fine sort"
make_letter -n 400 --image-bytes 25000 --bad 20 -o letter.x937
alike sort pattern.csv letter.x937
alike finesort lines.txt rows.csv --by amount --memory 1

it "gives an X9 file's warnings, and its faults, as one thread does"
make_letter -n 9000 --image-bytes 0 --bad 20 --encoding ascii --framing lf -o small.x937
awk '/^25/ && ++n % 1000 == 0 { $0 = substr($0, 1, 75) "77" substr($0, 78) } 1' small.x937 >odd.x937
alike sort pattern.csv odd.x937 lines.txt odd.x937
same "$(grep -c 'addendum count is wrong' many.err)" 18
head -c 1400000 odd.x937 >cut.x937
for jobs in 1 4; do
    exits 1 stacker sort pattern.csv cut.x937 -o none --jobs $jobs
    has err "cut off at byte 1400000"
    mv err "$jobs.err"
done
diff 1.err 4.err

it "does so when it reads images"
make_letter -n 6 -o pictured.x937
stacker x9 export pictured.x937 -o exported 2>err
set --
for front in $(find exported -name '*front*' | sort); do set -- "$@" "$front"; done
rm -rf one many
stacker sort pattern.csv pictured.x937 "$@" --verify-images --origin 231380104 -q -o one --jobs 1 2>err
stacker sort pattern.csv pictured.x937 "$@" --verify-images --origin 231380104 -q -o many --jobs 5 2>err
diff -r one many
same "$(jq .totals.in.documents one/run.json)" 12

it "names the same line when a fault lies far into the file, and leaves no run"
sed '20001s/.*/T1x/' lines.txt >faulty.txt
for jobs in 1 4; do
    exits 1 stacker sort pattern.csv faulty.txt -o none --jobs $jobs
    has err "faulty.txt:20001:3: found \"x\""
    [ ! -e none ] || fail "a run was left"
done

it "calls its threads back when the sort fails before they do"
sed '3001s/.*/T1T {gremlin}/' lines.txt >faulty.txt
exits 1 stacker sort pattern.csv faulty.txt -o none --jobs 4
has err "faulty.txt:3001: found the mark"
