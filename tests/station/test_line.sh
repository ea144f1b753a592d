#!/bin/sh
# Modes T, P, R, B and D, from station to station over TCP.
. tests/support/lib.sh

# A second label, bypassed or not, for tracks 10 to 19.
second_label() { echo "{REC ADV}{NUM SHIFT}{RESET}H{CHAR ADV*27}10001 19026 $1{CHAR ADV*33}10001{MODIFY}{REC ADV}"; }

prepare() {
    rm -f "$1"
    stacker diskette init "$1" >/dev/null
    echo "$2" | stacker key "$1" --keys - >/dev/null
}

# answer NAME KEYS OPTION...: starts a station on NAME.imd, and leaves its address in $ADDRESS.
answer() {
    name=$1
    echo "$2" >"$name.keys"
    shift 2
    : >"$name.err"
    start stacker key "$name.imd" --keys "$name.keys" --listen 127.0.0.1:0 --timeout 60 "$@" \
        >"$name.out" 2>>"$name.err"
    await grep -q '^listening on .*[0-9]$' "$name.err"
    ADDRESS=$(sed -n 's/^listening on //p' "$name.err")
}

# call STATUS NAME KEYS OPTION...
call() {
    status=$1 name=$2
    echo "$3" >"$name.keys"
    shift 3
    exits "$status" stacker key "$name.imd" --keys "$name.keys" --connect "$ADDRESS" --timeout 60 "$@"
}

same_data() { # IMAGE NAME IMAGE NAME
    stacker diskette get "$1" "$2" --raw >one
    stacker diskette get "$3" "$4" --raw >other
    [ -s one ] || fail "$2 on $1 is empty"
    cmp one other
}

it "sends two data sets in mode T to a station in mode R"
prepare a.imd "{ENTER}ONE{REC ADV}TWO{REC ADV}{RETURN TO INDEX}$(second_label ' '){ENTER}THREE{REC ADV}"
prepare b.imd "$(second_label B)"
answer b '{COMM}R'
call 0 a '{COMM}T'
wait "$PID"
has out '00026        TTR|'
has b.out '00009        RCR|'
same_data a.imd DATA b.imd DATA
same_data a.imd DATA09 b.imd DATA09

it "refuses a control character in mode T, and carries it in mode P on a checked line"
prepare a.imd '{ENTER}{HEX}10{HEX}03{HEX}37{REC ADV}'
prepare b.imd ''
answer b '{COMM}R' --checked
call 1 a '{COMM}T' --checked
has out 'TIR|'
has out 'T: '
call 0 a '{COMM}P' --checked
wait "$PID"
has out 'PTR|'
same_data a.imd DATA b.imd DATA

for mode in B D; do
    it "transmits and then receives in mode $mode"
    prepare a.imd "{CHAR ADV*34}01026{MODIFY}{REC ADV}{ENTER}ASK{REC ADV}{RETURN TO INDEX}$(second_label B)"
    prepare b.imd ''
    prepare c.imd '{ENTER}ANSWER{REC ADV}'
    answer a "{COMM}$mode"
    asker=$PID
    call 0 b '{COMM}R' --timeout 1.5 # it waits this long for more before it hangs up
    has out 'RCR|'
    call 0 c '{COMM}T'
    wait "$asker"
    has a.out "${mode}CR|"
    same_data a.imd DATA b.imd DATA
    same_data a.imd DATA09 c.imd DATA
done

it "answers only the terminal whose ID was keyed, and waits for the operator's card"
prepare b.imd ''
answer b '{HEX}A5XYZ{COMM}R'
call 1 c '{COMM}T' --id BAD --timeout 0.02
lacks out 'TTR|'
call 0 c '{COMM}T' --id XYZ --card 1234
has out 'TBR|'
call 0 c '{COMM}T{ID CARD}' --id XYZ --card 1234
wait "$PID"
same_data c.imd DATA b.imd DATA

it "shows that the disks are full when no label is left"
prepare a.imd "{ENTER}ONE{REC ADV}{RETURN TO INDEX}$(second_label ' '){ENTER}TWO{REC ADV}"
prepare b.imd ''
answer b '{COMM}R'
call 1 a '{COMM}T'
if wait "$PID"; then fail "the receiver gave status 0"; fi
lacks out 'TTR|'
has b.out 'RJR|'
has b.out 'D: '

it "says so when it has no line"
echo '{COMM}T' | exits 1 stacker key a.imd --keys -
has out 'I: there is no line'
