#!/bin/sh
# The limit on a file that BSC receives, under a cap on memory and processor time.
. tests/support/lib.sh
! sanitized || skip "the sanitizers reserve more memory than any cap"
[ "${LIMITS:-}" = all ] || skip "it takes seconds, so it runs only with LIMITS=all"

MIB=1048576
ENQ='\055' STX='\002' ETB='\046' ETX='\003' EOT='\067'

# answer MIB SECONDS OPTION...: the libraries alone take about 100 MiB of address space.
answer() {
    rm -f far got
    # shellcheck disable=SC2016 # for the shell that is capped
    start sh -c 'ulimit -v $((($1 + 200) * 1024)) && ulimit -t "$2" && shift 2 &&
        MALLOC_ARENA_MAX=1 exec stacker bsc receive -o got --any-length --listen 127.0.0.1:0 "$@"' \
        sh "$@" 2>far
    await grep -q listening far
}

# Sends standard input as one call. Unlike `stacker bsc send`, it does not wait for each reply.
call() {
    bash -c 'exec 3<>"/dev/tcp/127.0.0.1/$1"; cat <&3 >replies & cat >&3; wait' \
        bash "$(sed -n 's/.*listening on .*://p' far)" || :
}

far_end_exits() {
    status=0
    wait "$PID" || status=$?
    [ "$status" -eq "$1" ] || fail "the listener gave status $status: $(cat far)"
}

# blocks COUNT: each of 4,096 bytes, which are J in ASCII and the cent sign in EBCDIC.
blocks() { yes "$(printf "%b%04096d" "$STX" 0 | tr 0 J)" | head -n "$1" | tr '\n' "$ETB"; }

it "receives 256 MiB as one data set"
answer 520 10 --raw
{ printf %b "$ENQ" && blocks 65536 && printf %b "$STX$ETX$EOT"; } | call
far_end_exits 0
same "$(wc -c <got)" $((256 * MIB))

it "refuses the data set that passes the limit, counting text as it is written, and keeps those before"
answer 520 10
{ printf %b "$ENQ" && blocks 1 && printf %b "$STX$ETX" && blocks 32768; } | call
far_end_exits 1
has far 'got: passes the limit of 256 MiB'
same "$(wc -c <got)" 8193
