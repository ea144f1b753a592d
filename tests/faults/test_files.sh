#!/bin/sh
# The commands that write programs and X9 files, with each call going wrong in turn.
. tests/support/lib.sh
. "$ROOT/tests/faults/lib.sh"

cp "$ROOT/examples/pattern.csv" "$ROOT/examples/match-pass.sci" .
make_letter -n 3 -o letter.x937
stacker x9 export letter.x937 -o export 2>/dev/null

given "asm writes a whole object or none"
survives stacker asm ../pattern.csv -o pattern.obj

given "asm replaces an object and its listing together"
echo old | tee match.obj >match.lst
state() { stacker disasm match.obj >/dev/null 2>&1 || : && cksum match.*; }
survives stacker asm ../match-pass.sci -o match.obj --listing match.lst

given "x9 export makes a whole folder or none"
survives stacker x9 export ../letter.x937 -o export

given "x9 build makes a whole file or none"
survives stacker x9 build ../export -o letter.x937
