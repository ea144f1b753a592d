# shellcheck shell=sh
# Runs a command with each of its calls going wrong in turn (see plugin_faults.c), and judges what
# is left. Source tests/support/lib.sh first.
#
# Every call on a file is tried, and a sample of the allocations. FAULTS=all tries all of those, and
# each call with every fault that it can have. FAULTS=N takes another sample.
# FAULTS_ONLY=WORDS runs the cases that have those in their names.
set -eu
! sanitized || skip "the sanitizers have an allocator of their own"

export SOURCE_DATE_EPOCH=1800000000 LC_ALL=C
FAULTS=${FAULTS:-1}
BATCH=300
# The libraries that may end the process, or never work again, when they get no memory.
GIVE_UP="libuv libcrypto libcairo libfontconfig libfreetype libexpat"

# Thousands of small folders come and go, which costs half as much in memory.
if [ "$FAULTS" != all ] && [ -w /dev/shm ]; then
    rmdir "$SCRATCH"
    SCRATCH=$(mktemp -d -p /dev/shm)
    cd "$SCRATCH"
fi

# given SENTENCE: begins a case, in an empty ./old. The command's inputs are in its parent.
given() {
    CASE=$*
    SAMPLE=8  # allocations to try
    EVERY=1   # for a slow command, the step from one call tried to the next
    BY_SITE=  # set if even FAULTS=all is to fail only the first allocation of each chain of callers
    PARTNER=  # see `resumes`
    LOGGED=   # set if a synced log already holds the change while the last calls are made
    cd "$SCRATCH"
    rm -rf old
    mkdir old
    cd old
    # The state of the current folder, as far as it matters. A case may have its own.
    # shellcheck disable=SC2317 # it is called later
    state() { find . -name '.?*' -prune -o -type f -exec cksum {} + -o -print | sort; }
}

# try PLAN COMMAND...: leaves ./results and ./trials.
try() {
    plan=$1
    shift
    rm -rf trials
    mkdir trials
    echo "$plan" | while read -r trial _; do cp -a old "trials/$trial"; done
    FAULT_PLAN=$plan FAULT_PARTNER=$PARTNER LD_BIND_NOW=1 LD_PRELOAD=$BUILD/tests/faults/plugin_faults.so "$@" </dev/null
}

# plan CALLS ALLOCATIONS: the sample has one allocation from each of so many equal stretches.
plan() {
    awk -v calls="$1" -v allocations="$2" -v seed="$FAULTS" -v sample="$SAMPLE" -v every="$EVERY" \
        -v by_site="$BY_SITE" 'BEGIN {
        srand(seed + 0)
        every = seed == "all" ? 1 : every
        for (n = 1 + int(rand() * every); n < length(calls); n += every) {
            effect = substr(calls, n + 1, 1)
            if (effect != "w" || seed == "all")
                printf "f%d fail %d\n", n, n
            if (effect == "w" || (effect == "t" && seed == "all"))
                printf "d%d full %d\n", n, n
            if (effect != "r")
                printf "k%d kill %d\n", n, n
        }
        print "first memory 1"
        if (seed == "all" && by_site) {
            while ((getline n <"sites") > 0)
                printf "m%d memory %d\n", n, n
            exit
        }
        step = seed == "all" || allocations < sample ? 1 : int(allocations / sample)
        for (from = 1; from <= allocations; from += step) {
            n = from + int(rand() * step)
            printf "m%d memory %d\n", n, n
        }
    }'
}

# One trial for each different outcome, as "NAME LEFT FAULT STATUS LITTER SAID UNSYNCED CALL". LEFT
# is the same number for all that left the same files.
outcomes() {
    (cd trials && find . -mindepth 1 -type f -exec cksum {} + -o -printf '0 0 %p\n') | sort -k 3 |
        awk 'FILENAME == "-" {
            path = $0
            sub(/^[0-9]+ [0-9]+ \.\//, "", path)
            name = path
            sub(/[.\/].*/, "", name)
            path = substr(path, length(name) + 1)
            if (path ~ /\/\.[^\/]*(partial|scratch|together)/)
                litter[name] = 1
            else if (path == ".err")
                said[name] = $2 > 0
            else if (path == ".partner")
                next
            else if (path == ".out")
                printed[name] = $1
            else
                held[name] = held[name] $1 path " "
            next
        }
        {
            left = held[$1] litter[$1]
            number[left] = number[left] ? number[left] : NR
            outcome = number[left] " " $2 " " $4 " " litter[$1] + 0 " " said[$1] + 0 " " ($4 ? 0 : $7)
            if (!seen[outcome, $8, $4 ? "" : printed[$1]]++)
                print $1, outcome, $8
        }' - results
}

among() { case " $2 " in *" $1 "*) true ;; *) false ;; esac }

has_litter() { [ -n "$(find . -name '.*partial*' -o -name '.*.together')" ]; }

# Names the state of the current folder.
which_state() {
    state >"$SCRATCH/found" 2>&1 || :
    for known in new old; do
        if cmp -s "$SCRATCH/found" "$SCRATCH/$known.state"; then
            echo $known
            return
        fi
    done
    echo mixed
}

# Prints the state that the trial left, and how the next run fares if that is the old one.
examine() {
    mv "trials/$name" work
    cd work
    found=$(which_state) next=good
    [ "$found" != mixed ] || diff ../old.state ../found | head -n 8 >&2
    if [ "$found" = old ]; then
        "$@" </dev/null >/dev/null 2>&1 && [ "$(which_state)" = new ] || next=fails
        [ "$litter" = 0 ] || ! has_litter || next=littered
    fi
    echo "$found $next"
    cd ..
    rm -rf work
}

# Prints what is wrong with the trial, if anything.
complaint() {
    case $fault/$status in
    */0)
        [ "$found" = new ] || echo "it claims success, but the state is $found"
        cmp -s "trials/$name.out" new.out || echo "it claims success, but prints otherwise"
        [ "$unsynced" = 0 ] || [ -n "$LOGGED" ] || echo "it claims success with $unsynced not synced"
        ;;
    */1) [ "$said" = 1 ] || echo "it fails and does not say why" ;;
    kill/137) ;;
    memory/134 | memory/139 | memory/142) among "$call" "$GIVE_UP" || echo "it crashes" ;;
    *) echo "it ends with status $status" ;;
    esac
    case $found/$fault/$status in
    mixed/*) echo "the state is a mixture" ;;
    new/fail/1 | new/full/1)
        grep -qE 'is (in place|printed|committed)' "trials/$name.err" ||
            among "$LOGGED/$call" "yes/sync yes/ftruncate64" ||
            echo "it does the work, and says that it failed"
        ;;
    esac
    [ "$litter" = 0 ] || among "$fault" "kill memory" || grep -q 'is committed' "trials/$name.err" ||
        echo "it leaves a partial file"
    [ "$next" != fails ] || echo "the next run does not finish the job"
    [ "$next" != littered ] || echo "the next run leaves a partial file"
}

judge() {
    outcomes | while read -r name left fault status litter said unsynced call; do
        [ -e "trials/left$left" ] || examine "$@" >"trials/left$left"
        read -r found next <"trials/left$left"
        complaint >wrong
        [ ! -s wrong ] || echo "$name ($fault at $call): $(cat wrong) [$(head -c 300 "trials/$name.err")]"
    done
}

# survives COMMAND...: whatever goes wrong, the old state stands or the new one does.
survives() {
    cd "$SCRATCH"
    case $CASE in *"${FAULTS_ONLY:-}"*) ;; *) return 0 ;; esac
    cp -a old work
    (cd work && state) >old.state 2>&1 || :
    rm -rf work
    try "clean none 0" "$@"
    read -r _ _ _ status calls allocations unsynced _ <results
    [ "$status" = 0 ] || fail "$CASE: status $status with no fault: $(cat trials/clean.err)"
    [ "$unsynced" = 0 ] || fail "$CASE: $unsynced files or folders not synced"
    mv trials/clean work
    mv trials/clean.out new.out
    (cd work && state) >new.state
    rm -rf work
    ! cmp -s old.state new.state || fail "$CASE: the command changes nothing"

    it "$CASE ($((${#calls} - 1)) calls, $allocations allocations)"
    rm -f batch.* complaints
    plan "$calls" "$allocations" | split -a 4 -l "$BATCH" - batch.
    refusals=0
    for batch in batch.*; do
        try "$(cat "$batch")" "$@"
        refusals=$((refusals + $(awk '$4 == 1' results | wc -l)))
        judge "$@" >>complaints
    done
    [ ! -s complaints ] || fail "$CASE:
$(head -n 30 complaints)"
    [ "$refusals" -gt 0 ] || fail "$CASE: no fault was noticed"
}

# beside SERVER COMMAND...: runs the command while the server is up.
beside() {
    $1 >/dev/null 2>&1 &
    shift
    status=0
    "$@" || status=$?
    kill "$!" 2>/dev/null || :
    wait "$!" || :
    return "$status"
}

# resumes COMMAND...: for a server or its client, which runs beside $PARTNER and need not finish.
# Whatever goes wrong, the case's `finish` starts them again and they come to the same `outcome`.
resumes() {
    cd "$SCRATCH"
    case $CASE in *"${FAULTS_ONLY:-}"*) ;; *) return 0 ;; esac
    try "clean none 0" "$@"
    read -r name _ _ status calls allocations _ <results
    [ "$status" = 0 ] || fail "$CASE: status $status with no fault: $(cat trials/clean.err)"
    mv trials/clean work
    (cd work && finish "$@" && outcome) >new.state
    rm -rf work
    [ -s new.state ] || fail "$CASE: the command makes nothing"

    it "$CASE ($((${#calls} - 1)) calls, $allocations allocations)"
    try "$(plan "$calls" "$allocations")" "$@"
    while read -r name fault _ status _ _ _ call; do
        mv "trials/$name" work
        (cd work && finish "$@" && outcome) </dev/null >found 2>again.err || :
        cmp -s found new.state ||
            echo "$name ($fault at $call): $(diff new.state found; cat "trials/$name.err" again.err)"
        among "$status" "0 1 137 143" || among "$call" "$GIVE_UP" || echo "$name ($call): status $status"
        rm -rf work
    done <results >complaints
    [ ! -s complaints ] || fail "$CASE:
$(head -n 40 complaints)"
}
