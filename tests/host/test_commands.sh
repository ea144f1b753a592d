#!/bin/sh
# stacker serve and stacker host, over real sockets.
. tests/support/lib.sh
examples=$ROOT/examples

# serve OPTION...: sets AT and PID.
serve() {
    : >serve.log
    start stacker serve --listen 0 --no-sync "$@" >>serve.log 2>&1
    await grep -q '^Listening' serve.log
    AT=$(sed -n 's/^Listening for a host on //p' serve.log)
}

shut_down() {
    kill "$PID"
    wait "$PID" || fail "the sorter ended with status $?: $(cat serve.log)"
    rm -rf runs ./*.bin
}

longer_than() { [ "$(wc -c <"$1")" -gt "$2" ]; }

export SOURCE_DATE_EPOCH=1800000000
make_letter -n 600 -i 0 -b 20 -o letter.x937

it 'gives a host the records of an offline sort, and writes the same pockets'
stacker sort -q "$examples/pattern.csv" letter.x937 -o offline --endorse 231380104
serve letter.x937 --program "$examples/pattern.csv" --endorse 231380104
exits 0 stacker host "$AT" "$examples/pattern.csv" -o records.bin
has out '600 records'
cmp records.bin offline/records.bin
diff -r runs/letter/pockets offline/pockets
same "$(stat -c %a records.bin runs/restart.dat | sort -u)" 600
same "$(echo records.bin*)" records.bin

it 'overwrites no records unasked, and tells of an empty hopper'
exits 1 stacker host "$AT" "$examples/pattern.csv" -o records.bin
has err --overwrite
exits 0 stacker host "$AT" "$examples/pattern.csv" -o records.bin --overwrite
has out 'hopper was empty'

it 'keeps a second sorter from the same restart file'
exits 1 stacker serve --listen 0
has err 'another sorter'

it 'tells the host of an initialization error, and leaves no files'
printf ' IREC FLD1=(10),PROFILE=ABSENT\nP ENTR SCIERR=E\nE EXT\n END\n' >absent.sci
exits 1 stacker host "$AT" absent.sci -o none.bin
has err "error 5032 (X'20')"
exits 1 stacker host "$AT" "$examples/match-pass.sci" -o none.bin
has err --match
same "$(echo none*)" 'none*'
shut_down

it 'matches a second pass against the first, across pauses, with documents missing and added'
printf ' IREC FLD1=(10,FIXED),FLD3=(10),FLD5=(9,FIXED)\nP ENTR SCIERR=E\n SPI 24\nE EXT\n END\n' >first.sci
cat >second.sci <<'SCI'
 IREC FLD1=(10,FIXED,MATCH),FLD3=(10,MATCH,ERRORS=1),FLD5=(9,FIXED),
      CONTROL=MATCH,INIT=MATCH
P ENTR SCIERR=E
 LF (0,1),1
 CI (0,1),0
 BCS 7,E
 OHI 9,X'01'
E EXT
 END
SCI
seq 300 | awk '{ printf "T231380104T 7%06dU A%010dA\n", $1, $1 }' >clean.txt
awk 'NR % 7 == 0 { next } NR % 25 == 0 { print "T231380104T 1U A0000009990A" }
    { sub(/T 7/, "T ?"); print }' clean.txt >worn.txt
stacker sort -q first.sci clean.txt -o first
serve worn.txt
exits 0 stacker host "$AT" second.sci --match first -o second.bin -b 7
has out 'SCI pauses: 37'
same "$(wc -l <runs/worn/pockets/24.txt)" 258
same "$(wc -l <runs/worn/pockets/11.txt)" 11
shut_down

it 'fails the host too when an input does not balance'
head -c -80 letter.x937 >short.x937
serve short.x937
exits 1 stacker host "$AT" "$examples/pattern.csv" -o short.bin
has err 'not of a balanced run'
has serve.log 'has no run'
shut_down

it 'finishes a cash letter, with its separators and endorsements, after the sorter is killed'
cat >merge.sci <<'SCI'
 IREC FLD1=(10,FIXED),FLD2=(6),FLD3=(14),FLD4=(4),FLD5=(9,FIXED),
      FLD6=(1),FLD7=(10)
P ENTR SCIERR=E
 SPI 12
 LF (0,1),1
 BCS 7,E
 CI (0,1),3
 BCS 7,E
 FM
E EXT
 END
SCI
stacker sort -q merge.sci letter.x937 -o merged --endorse 231380104
serve letter.x937 --endorse 231380104 --speed 3000
sorter=$PID
start stacker host "$AT" merge.sci -o merged.bin 2>host.log
await longer_than runs/restart.dat 3000
kill -9 "$sorter"
wait "$PID" && fail 'the host did not notice'
has host.log 'the same command goes on'
exits 1 stacker host "$AT" first.sci -o merged.bin
has err 'another program'
serve
exits 1 stacker host "$AT" merge.sci -o merged.bin
has err 'lacks the input'
kill "$PID"
wait "$PID"
serve letter.x937 --endorse 231380104
exits 0 stacker host "$AT" merge.sci -o merged.bin
has serve.log 'letter goes on after item'
cmp merged.bin runs/letter/records.bin
same "$(wc -c <merged.bin)" "$(wc -c <merged/records.bin)"
diff -r runs/letter/pockets merged/pockets
cmp runs/letter/features.jsonl merged/features.jsonl
shut_down

it 'goes on from the files that version 1 of each side left'
mkdir runs
cp "$ROOT/tests/host/samples/restart-1.dat" runs/restart.dat
cp "$ROOT/tests/host/samples/host-1.state" old.bin.state
stacker asm "$ROOT/tests/host/samples/paper.sci" -o paper.obj
serve
exits 1 stacker host "$AT" paper.obj -o old.bin
has err 'lacks the input'
same "$(wc -c <old.bin.part)" $((8 * 27))
shut_down

it 'refuses the state that a later version left'
echo '{"format": 2}' >later.bin.state
exits 1 stacker host "$AT" paper.obj -o later.bin
has err 'later version'

it 'is not put off by a client that sends rubbish or nothing'
serve letter.x937
sorter=$PID
# Bash is the smallest client to hand. The first says nothing, and the second leaves in mid-load.
dial="exec 3<>/dev/tcp/${AT%:*}/${AT#*:}"
start bash -c "$dial; cat <&3 >silent.out"
await longer_than silent.out 5
bash -c "$dial; printf '\0\4\2\0\177\377\3\0half a load' >&3"
bash -c "$dial; printf '\377\377rubbish' >&3; cat <&3" >rubbish.out
same "$(tail -c 2 rubbish.out | od -An -tx1)" ' 00 03'
exits 0 stacker host "$AT" "$examples/pattern.csv" -o records.bin -b 1
cmp records.bin offline/records.bin
PID=$sorter
shut_down

it 'needs TLS and a credential beyond loopback'
for who in sorter host stranger; do
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=$who \
        -addext subjectAltName=IP:127.0.0.1 -keyout $who.key -out $who.pem 2>/dev/null
done
openssl rand -hex 16 >token
openssl rand -hex 16 >wrong
exits 2 stacker serve --listen 0.0.0.0:0
exits 2 stacker serve --listen 0.0.0.0:0 --token-file token
exits 2 stacker serve --listen 0.0.0.0:0 --tls-cert sorter.pem --tls-key sorter.key
has err 'TLS and a credential'

it 'admits a host by its token'
call() { stacker host "$AT" "$examples/pattern.csv" -o records.bin "$@"; }
serve letter.x937 --tls-cert sorter.pem --tls-key sorter.key --token-file token
exits 2 stacker host "0.0.0.0:${AT#*:}" first.sci -o records.bin --token-file token
exits 1 call --token-file token
exits 1 call --tls-ca sorter.pem
has err 'a token'
exits 1 call --tls-ca sorter.pem --token-file wrong
exits 1 call --tls-ca stranger.pem --token-file token
exits 0 call --tls-ca sorter.pem --token-file token
cmp records.bin offline/records.bin
lacks serve.log "$(cat wrong)"
shut_down

it 'or by its certificate'
serve letter.x937 --tls-cert sorter.pem --tls-key sorter.key --tls-ca host.pem
exits 1 call --tls-ca sorter.pem
exits 1 call --tls-ca sorter.pem --tls-cert stranger.pem --tls-key stranger.key
exits 0 call --tls-ca sorter.pem --tls-cert host.pem --tls-key host.key
shut_down

it 'keeps descriptors for the run however many clients never shake hands'
serve letter.x937 --tls-cert sorter.pem --tls-key sorter.key --token-file token
sorter=$PID
prlimit --pid "$sorter" --nofile=200
start bash -c "for _ in {1..300}; do exec {fd}<>/dev/tcp/${AT%:*}/${AT#*:}; done; : >crowded; exec sleep 60"
await test -e crowded
exits 0 call --tls-ca sorter.pem --token-file token
cmp records.bin offline/records.bin
PID=$sorter
shut_down

it 'refuses what could never be fed'
exits 1 stacker serve absent.x937 --listen 0
has err absent.x937
mkfifo pipe
exits 1 stacker serve pipe --listen 0
exits 2 stacker serve - --listen 0
exits 2 stacker serve letter.x937
