#!/bin/sh
# The console's own writing (a dropped sort, a repair and the index), with its calls going wrong.
. tests/support/lib.sh
. "$ROOT/tests/faults/lib.sh"
. "$ROOT/tests/repair/lib.sh"

# The operator must know the port beforehand, so the loopback address is this test's own.
ADDRESS=127.$(($$ / 65536 + 1)).$(($$ / 256 % 256)).$(($$ % 256)):8390
CONSOLE="stacker serve --console $ADDRESS --token-file ../token --runs runs --jobs 1 -q"
echo 'the token of this test' >token

# Sorts and repairs, unless that is done already, and prints the items that the index then has.
cat >operator <<END
#!/bin/sh
set -e
api() {
    path=\$1
    shift
    curl -fsS -m 5 --noproxy '*' -H "Authorization: Bearer $(cat token)" "\$@" "http://$ADDRESS/api/v1\$path"
}
soon() {
    for _ in \$(seq "\$PATIENCE"); do "\$@" >/dev/null 2>&1 && return || sleep 0.02; done
    return 1
}
has_items() { [ "\$(api /items | grep -o '"item":' | wc -l)" = 7 ]; }
soon api ''
[ -e runs/day ] || api /runs -F name=day -F program=@../pattern.csv -F input=@../lines.txt >/dev/null
[ -e runs/day.repairs/1 ] ||
    api /runs/day/repairs -d '{"operator": "Test", "corrections": [{"item": 2, "routing": "231380104"}]}' >/dev/null
soon has_items
api /items | jq -c '[.items[] | [.run, .item, .destination, .amount_cents]] | sort'
END

given "the console makes a dropped sort and its repair exactly once, and indexes them"
PARTNER="PATIENCE=20 exec sh ../operator" EVERY=40 SAMPLE=3 BY_SITE=yes
finish() { beside "$CONSOLE" env PATIENCE=400 sh ../operator >items; }
outcome() {
    cat items runs/day/pockets/* runs/day.repairs/1/pockets/*
    stacker repair runs/day --books
    ls -d runs/*/ runs/day.repairs/*/
    find . -name '.*partial*'
}
# shellcheck disable=SC2086 # its words
resumes $CONSOLE
