#!/bin/sh
# The spooler's limit on connections, under a cap on memory and processor time.
# shellcheck disable=SC3045 # dash has these options of ulimit
. tests/spool/lib.sh
! sanitized || skip "the sanitizers reserve more memory than any cap"
ulimit -S -n 4200 || skip "a process may not open 4,200 files"

seq 100 >two-pages.txt
stacker queue define P1 --pause 0
submit two-pages.txt P1
# Copied in the file, since 8,190 more commands would take minutes.
sqlite3 queue.db "
    CREATE TEMP TABLE n AS SELECT value FROM generate_series(2, 4096);
    CREATE TEMP TABLE printers AS SELECT printer.* FROM printer, n;
    CREATE TEMP TABLE requests AS SELECT request.* FROM request, n;
    UPDATE printers SET name = 'P' || (rowid + 1);
    UPDATE requests SET number = rowid + 1, printer = 'P' || (rowid + 1);
    INSERT INTO printer SELECT * FROM printers;
    INSERT INTO request SELECT * FROM requests;
    INSERT INTO page SELECT value, number, text FROM page, n;"
ulimit -v $((300 * 1024)) && ulimit -t 30
export MALLOC_ARENA_MAX=1

# serves named|nameless
serves() {
    cp queue.db "$1.db"
    ulimit -S -n 1024
    start_spooler --until-empty --queue "$1.db"
    ulimit -S -n 4200
    exits 0 "$BUILD/tests/limits/peer_printers" "${HOST#*:}" 4096 "$1" 4096
    same "$(cat out)" 8192
    wait "$SPOOLER"
    same "$(grep -c 'is printed on' log)" 4096
    same "$(grep -c 'CPF579877.*4096 connections' log)" 1
}

it "prints on 4,096 printers that have each sent the longest record, and turns one more away"
serves named

it "does the same for printers that give no name"
serves nameless
