# shellcheck shell=sh
# stacker sort with marks, matching, merge feed and the features that print.
. tests/sorter/lib.sh
examples=$ROOT/examples/profiles

it "auto-selects a double feed and a short gap, and follows a jam with a X'40' record"
program p.sci 'INIT=COUNTERS' ' SPI 23'
write in.txt "$(cheques 1) {double feed}" "$(cheques 2) {Short-Gap}" "$(cheques 3) {jam}" "$(cheques 4)"
sorts p.sci in.txt
same "$(items '.pocket + ":" + (.reasons | join(","))')" "11:double feed 11:short gap 11:jam 23:"
same "$(header 8)" "80 80 00 00"
same "$(items '.exception // empty | .[-24:]')" 800820030300000000000040
has err "after item 3: jam"
write in.txt "$(cheques 1) {torn}"
refuses 'in.txt:1: found the mark "torn"' p.sci in.txt

it "heals misreads in a second pass, and leaves a stranger unmatched"
sorts "$ROOT/examples/prime-pass.sci" "$ROOT/examples/deposits.txt"
mv run prime
sed -n '3s/5558881/55?88?1/p; 4s/0002500000/000250?000/p; 5s/9912345/9912346/p' \
    "$ROOT/examples/deposits.txt" >worn.txt
sorts "$ROOT/examples/match-pass.sci" worn.txt --match prime
same "$(items '[.pocket, .account, .amount_cents] | join(":")')" \
    "13:5558881:12345 21:123456789:2500000 11:9912346:12500"

it "matches a pocket against its own records, of which a jammed document's is not one"
program p.sci 'FLD1=(10),FLD2=(4)'
write in.txt "$(cheques 11) {jam}" "$(cheques 12)"
sorts p.sci in.txt
mv run first
program again.sci 'FLD1=(10),FLD2=(4,MATCH,ERRORS=1),INIT=MATCH,CONTROL=MATCH'
cheques '1?' >in.txt
sorts again.sci in.txt --match first --match-pocket 12
same "$(items .process_control)" 12
sorts again.sci in.txt --match first/records.bin --match-pocket 11
same "$(items .process_control)" 11

it "refuses match records of another length, or that the program would not use"
refuses "both passes need the same field lengths" again.sci in.txt --match prime
refuses "would not be used" p.sci in.txt --match first

it "refuses to match against a run of a later format"
cp -r first later
sed -i 's/"format": 1/"format": 2/' later/run.json
refuses "format 2" again.sci in.txt --match later

it "puts a separator behind every third cheque, and in no total"
cheques 1 2 3 4 >in.txt
sorts "$examples/endorse.sci" in.txt --profile "$examples/ENDORSE.RPR" --separator 'T555555550T' \
    --date 2026-03-09
same "$(sed -n 4p run/pockets/12.txt)" T555555550T
same "$(jq -c '.totals | [.out.documents, .separators]' run/run.json)" "[4,1]"

it "logs what was printed under the numbers that stacker items gives, as format 1 has it"
same "$(logged '[.event, .item, .item_number] | join(":")')" \
    "document:1:00001001 document:2:00001002 document:3:00001003 merge:4: document:5:00001004"
same "$(items 'select(.separator) | .item')" 4
same "$(logged 'select(.item == 1) | .endorsement[1]')" "+P+A+I+D  03/09/26"
head -n 2 run/features.jsonl | cmp - "$ROOT/tests/sorter/samples/format-1.jsonl"

it "takes the operator's endorsement and date, unless the profile protects them"
write other.ped 'ENDORSE OTHER %DDDDDDD'
sorts "$examples/endorse.sci" in.txt --endorsement other.ped --endorse-date 09MAR26
same "$(logged 'select(.item == 1) | .endorsement[0]')" "OTHER 09MAR26"
same "$(jq -r .settings.endorse_date run/run.json)" 09MAR26
write locked.rpr PEDPROTECT
exits 2 stacker sort "$examples/endorse.sci" in.txt -o no --profile locked.rpr --endorse-date 09MAR26
has err PEDPROTECT
write other.ped 'ENDORSE lower'
refuses "other.ped:1: error 5092 (X'5C')" "$examples/endorse.sci" in.txt --endorsement other.ped

it "writes no log when no feature is on"
sorts p.sci in.txt
[ ! -e run/features.jsonl ] || fail "there is a log"

it "adds an X9 addendum with our routing number, the date and the machine's item number"
make_letter -n 2 --encoding ascii -o letter.x9
addenda() { LC_ALL=C grep -aoE '2[68][0-9]{1,2}23138010420260309[0-9]+' run/pockets/12.x9 | xargs; }
endorses() {
    sorts "$examples/endorse.sci" "$@" --profile "$examples/ENDORSE.RPR" --endorse 231380104 \
        --date 2026-03-09
}
endorses letter.x9
same "$(addenda)" "28012313801042026030900001001 28012313801042026030900001002"
exits 0 stacker x9 check run/pockets/12.x9

it "leaves the images alone unless asked, and then inks only the side that was printed"
images() {
    stacker x9 export "$1" -o "$2" >/dev/null 2>&1
    find "$2" -name '*.tif' | sort | xargs cksum | cut -d' ' -f1
}
images letter.x9 before >before.sums
images run/pockets/12.x9 plain | cmp - before.sums
endorses letter.x9 --stamp-images
exits 0 stacker x9 check run/pockets/12.x9
same "$(images run/pockets/12.x9 inked | paste - before.sums | awk '{ print $1 == $2 }' | xargs)" "0 1 0 1"

it "encodes an X9 item's line into its record, and onto a strip below its image"
cp "$BUILD/tests/sorter/plugin_services.so" services.so
write encode.rpr 'USERDLL SERVICES' 'SPSPOST ENCODE_LINE'
program p.sci 'ENCODER=Y'
sorts p.sci letter.x9 --profile encode.rpr --machine "$examples/3892.MPR" --stamp-images
has err 'the encoder printed'
same "$(stacker x9 export run/pockets/12.x9 --json | jq -r .routing | xargs)" "121042882 121042882"
images run/pockets/12.x9 encoded >/dev/null
# The TIFF's ImageLength: 2.75 inches and a strip of 5/8, at 200 dpi, are X'02A3' rows.
od -An -v -tx1 encoded/images/000001-front.tif | tr -d ' \n' | grep -Eq '01010[34]0001000000a302' ||
    fail "the front has no strip"

it "encodes an amount onto an image that had none, where the reader then finds it"
micr_line 200 'T231380104T 5558881U 0101                 ' >bare.png
write encode.rpr 'USERDLL SERVICES' 'SPSPOST ENCODER'
sorts p.sci bare.png --origin 231380104 --profile encode.rpr --machine "$examples/3892.MPR" \
    --stamp-images
same "$(items .amount_cents)" 12500
images run/pockets/12.x9 amounted >/dev/null
stacker read amounted/images/000001-front.tif >line
has line A0000012500A
