#!/bin/sh
# What other threads gain, for the inputs whose decoding is most of the work.
. bench/lib.sh

reset() { rm -rf run; }
{
    echo destination,routing
    for prefix in $(seq -w 1 12) $(seq 21 32) $(seq 61 66); do echo "D$prefix,$prefix*"; done
} >prefixes.csv
make_lines 3000000 | mawk -F T 'BEGIN { print "routing,account,serial,amount" }
    { printf "%s,%d,%d,%d.%02d\n", $2, NR * 7919 % 99999989, NR % 9000 + 1000, NR % 5000, NR % 100 }' >rows.csv
make_letter -n 2000000 --image-bytes 0 -o letter.x937

all_jobs() { stacker sort prefixes.csv "$input" -o run --no-sync; }
one_job() { stacker sort prefixes.csv "$input" -o run --no-sync --jobs 1; }
input=rows.csv
compare "3 million CSV rows, every processor / one" 1 all_jobs one_job reset
input=letter.x937
compare "2 million X9 items with no images, the same" 1 all_jobs one_job reset
