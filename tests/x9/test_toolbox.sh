#!/bin/sh
# stacker x9, as a user runs it.
. tests/support/lib.sh
export SOURCE_DATE_EPOCH=1767636000

new_letter() { stacker x9 build --origin 121042882 --destination 231380104 --overwrite "$@"; }
column() { stacker x9 export --json "$1" | jq -r ".$2" | paste -sd ' '; }
cents() { stacker x9 export --json "$1" | jq -s 'map(.amount_cents) | add'; }

it "generates the same valid letter every time"
make_letter -n 5 --bundle-size 2 -o letter
make_letter -n 5 --bundle-size 2 | cmp - letter
exits 0 stacker x9 check --strict - <letter
has out "standard input: passed, with 0 errors and 0 warnings; 5 checks"

it "fails a spoilt letter, in text and in JSON"
make_letter -n 30 --bad 1000 --image-bytes 0 -o spoilt
exits 1 stacker x9 check spoilt
has out "type 25, payor routing number: found"
exits 1 stacker x9 check --json spoilt letter missing
same "$(jq -c '[.valid, .errors + .warnings, (.faults | length)]' out | paste -sd ' ')" \
    "[false,30,30] [true,0,0]"
has err "missing: cannot open"

it "shows the structure, an item and a record"
exits 0 stacker x9 show letter --items
has out "Total: 1 cash letter, 3 bundles, 5 checks"
same "$(grep -c 'Item ' out)" 5
exits 0 stacker x9 show letter --item 5
has out '58-72      item sequence number                 "000000000000005"'
exits 0 stacker x9 show letter --record 1
has out '"T"  (test)'
exits 1 stacker x9 show letter --item 6
has err "there is no item 6: the file has 5"

it "gives the same bytes after export and build, in every form"
for form in ascii:crlf ebcdic:lf ebcdic:rdw ascii:little-endian; do
    exits 0 stacker x9 build letter --encoding "${form%:*}" --framing "${form#*:}" -o other --force
    exits 0 stacker x9 export other --json -o other.d --overwrite
    stacker x9 build other.d -o - 2>err | cmp - other
done
printf '\n\n\032' >>other
exits 0 stacker x9 export other -o other.d --overwrite
stacker x9 build other.d/items.csv -o - 2>err | cmp - other

it "builds from an export of the first release, and refuses a newer one"
stacker x9 build "$ROOT/tests/x9/samples/export-1" -o - 2>err | cmp - "$ROOT/tests/x9/samples/letter-1.x937"
cp -r "$ROOT/tests/x9/samples/export-1" newer
LC_ALL=C sed -i 's/stacker image 1/stacker image 2/' newer/skeleton.x9
exits 1 stacker x9 build newer -o no
has err "version 2, from a newer Stacker"

it "takes what a spreadsheet does to an export for no change"
exits 0 stacker x9 export letter -o export
cp export/items.csv original.csv
sed -E 's/,0+([1-9][0-9]*),/,\1,/g; s/,0+([1-9][0-9]*),/,\1,/g; s/,/;/g; s/$/\r/' original.csv |
    iconv -t UTF-16 >export/items.csv
stacker x9 build export -o - 2>err | cmp - letter

it "takes a new amount, a removed row and a new image, and balances again"
awk -F, -v OFS=, 'NR == 2 { $10 = "1.23"; $16 = "images/000002-front.tif" } NR < 6' original.csv \
    >export/items.csv
exits 0 stacker x9 build export -o edited
has err "items changed: 1; items removed: 1"
exits 0 stacker x9 check --strict edited
same "$(column edited amount_cents)" "123 $(column letter amount_cents | cut -d ' ' -f 2-4)"
exits 0 stacker x9 export edited -o edited.d
cmp edited.d/images/000001-front.tif export/images/000002-front.tif

it "refuses changes that it cannot make, and writes nothing"
awk -F, -v OFS=, 'NR == 3 { $8 = "42" } 1' original.csv >export/items.csv
exits 1 stacker x9 build export -o no
has err 'items.csv:3: column account, "42"'
awk 'NR == 2 { held = $0; next } 1; END { print held }' original.csv >export/items.csv
exits 1 stacker x9 build export -o no
has err "sort the rows"
exits 1 stacker x9 build export/skeleton.x9 -o no
has err "skeleton of an export"
head -c 5000 letter >short
exits 1 stacker x9 build short -o no
has err "cut off at byte 5000"
exits 1 stacker x9 export short -o no
[ ! -e no ] || fail "something was written"

it "replaces nothing unasked, and no folder but an export"
exits 1 stacker x9 build letter -o edited
has err "--overwrite"
mkdir precious
touch precious/file
exits 1 stacker x9 export letter -o precious --overwrite
[ -e precious/file ] || fail "a folder was replaced"

it "merges files of different forms"
make_letter -n 3 --seed 2 --image-bytes 0 --encoding ascii --framing lf -o second
exits 0 stacker x9 build letter second -o both
exits 0 stacker x9 check both
same "$(cents both)" "$(($(cents letter) + $(cents second)))"
same "$(column both cash_letter)" "1 1 1 1 1 2 2 2"

it "names what a transfer has done to a file"
make_letter -n 1 --image-bytes 0 -o bare.x9
iconv -f IBM037 -t LATIN1 bare.x9 >translated
stacker x9 build bare.x9 --encoding ascii --framing lf -o - | iconv -t utf-16 >UTF-16
{ printf '\001\000\000\000' && stacker x9 build bare.x9 --framing rdw -o -; } >blocks
printf 'destination\nAll\n' >all.csv
for file in translated UTF-16 blocks; do
    exits 1 stacker sort all.csv - -o run <$file
    has err $file
done

it "gives back two files in one, each in its own form"
stacker x9 build bare.x9 --encoding ascii --framing lf -o - | cat bare.x9 - >two
stacker x9 export two -o two.d
stacker x9 build two.d -o - | cmp - two

it "reads lines however they end"
for end in '\r' '\r\n'; do
    awk -v ORS="$end" 1 second | stacker x9 build - --framing big-endian -o - 2>err >joined
    stacker x9 build joined --framing lf -o - 2>err | cmp - second
done

it "mends a wrong control and says so, unless told to keep it"
sed 's/^700003000/700004999/' second >wrong
exits 0 stacker x9 build wrong -o mended
has err "the total amount of a bundle control (type 70) is 9,99"
cmp mended second
stacker x9 build wrong --keep-controls -o - 2>err | cmp - wrong

it "puts items under new headers when asked"
exits 0 stacker x9 build letter --origin 76401251 --date 2026-02-03 --bundle-size 4 -o resent
exits 0 stacker x9 check --strict resent
same "$(column resent bundle) $(column resent business_date | cut -c 1-8)" "1 1 1 1 2 20260203"

it "makes checks from code lines, from fields and from images"
cat >cheques.csv <<END
Routing Number,Account,Check No,Code line,Amount,Front,Back
76401251,99-123-45,12,,"\$1,234.50",export/images/000001-front.tif,export/images/000001-back.tif
,,,U004417U T076401251T 9912345U,0.07,export/images/000002-front.tif,
,,,,,export/images/000003-front.tif,export/images/000003-back.tif
END
exits 2 stacker x9 build cheques.csv -o no
has err "--origin and --destination"
exits 0 new_letter cheques.csv -o made
has err "a blank back was added to 1 of 3"
exits 0 stacker x9 check --strict made
same "$(column made code_line)" "T076401251T 9912345U0012 A0000123450A \
U004417U T076401251T 9912345U A0000000007A $(stacker x9 export letter | sed -n 4p | cut -d , -f 14)"
new_letter cheques.csv -o - 2>err | cmp - made

it "names the row that a bank would send back"
for case in 'T076401252T1U,1.00:fails its check digit' 'T076401251T1?U,1.00:unreadable' \
    'T076401251T1U,:no amount' 'T076401251T1UA0000000200A,1.00:its code line says 2.00' \
    'T076401251T1U,1.005:column amount' 'T076401251T1UA000000020A,:no amount'; do
    printf 'code_line,amount\n%s\n' "${case%:*}" >bad.csv
    exits 1 new_letter bad.csv -o no
    has err "bad.csv:2: "
    has err "${case#*:}"
done

it "refuses a row that gives a number in two ways that disagree"
for case in 'on_us:T076401251T12U,,,13/,' 'aux_on_us:U7U T076401251T12U,,,,8' 'serial:,076401251,101,12/,'; do
    printf 'amount,code_line,routing,serial,on_us,aux_on_us\n1.00,%s\n' "${case#*:}" >bad.csv
    exits 1 new_letter bad.csv -o no
    has err "bad.csv:2: column ${case%%:*}"
done
stacker x9 export letter >alone.csv
exits 0 new_letter alone.csv -o again

it "warns of a new account that a spreadsheet may have rounded"
printf 'routing,on_us,amount\n076401251,12345678901234500,1.00\n' >long.csv
exits 0 new_letter long.csv -o long
has err "long.csv:2: a number has only zeros after 15 digits"

it "takes a rounding of an exported number for no change, but not a rounding of another"
sed -i s/500,/567,/ long.csv
exits 0 new_letter long.csv -o long
exits 0 stacker x9 export long -o long.d
cp long.d/items.csv original.csv
for saved in 12345678901234500 1.23457E+16; do
    sed "s/,12345678901234567,/,$saved,/g" original.csv >long.d/items.csv
    stacker x9 build long.d -o - 2>err | cmp - long
done
sed 's/,,12345678901234567,/,,9.87654E+16,/' original.csv >long.d/items.csv
exits 1 stacker x9 build long.d -o no
has err 'column on_us, "9.87654E+16"'

it "refuses an edited code line whose amount has lost a digit"
sed s/A0000000100A/A000000200A/ original.csv >long.d/items.csv
exits 1 stacker x9 build long.d -o no
has err "ten digits"

it "makes a letter from a folder of images alone"
exits 0 new_letter export/images --test -o scanned
exits 0 stacker x9 check --strict scanned
same "$(column scanned code_line)" "$(column letter code_line)"
