#!/bin/sh
# The fine sort against GNU sort, and its plan against the sorter.
. tests/support/lib.sh
export LC_ALL=C

# lines COUNT: accounts lie in three distant ranges, and many repeat. The fields are blank-separated
# numbers, so that sort -n can read them.
lines() {
    awk -v count="$1" 'BEGIN {
        srand(5)
        split("1120134 5045304 98343210000000000", low)
        while (count--) {
            account = low[1 + int(rand() * 3)]
            account = substr(account, 1, length(account) - 3) sprintf("%03d", rand() * 300)
            printf "T076401251T %sU %04d A %010d A\n", account, 100 + rand() * 40, rand() * 5000
        }
    }'
}

it "orders by several fields, stably, in more than fits in its memory"
lines 40000 >lines.txt
exits 0 stacker finesort lines.txt --by account,serial:desc -o run --memory 1
sort -s -k2,2n -k3,3nr lines.txt | cmp - run/pockets/sorted.txt
same "$(find . -name '.stacker*')" ""

it "rejects what it cannot put in order, and counts an absent number as zero"
printf 'T076401251T 9U 101\nT076401251T 1?U 102\nT076401251T\nT076401251T 0D08U 1?3\n' >odd.txt
exits 0 stacker finesort odd.txt --by account -o odd
same "$(stacker items odd --json | jq -r '"\(.position) \(.destination) \(.reasons[0])"' | paste -sd/)" \
    "3 sorted null/4 sorted null/1 sorted null/2 reject account unreadable"

it "orders X9 items and keeps their bytes"
make_letter -n 300 --image-bytes 9000 -o letter.x937
exits 0 stacker finesort letter.x937 --by amount -o letter --memory 1
stacker x9 check letter/pockets/sorted.x9 --no-images >/dev/null
items() { stacker x9 export --json "$1" | jq -r '"\(.amount_cents) \(.sequence) \(.on_us)"'; }
items letter.x937 | sort -s -k1,1n >expected
items letter/pockets/sorted.x9 | cmp - expected

# passes POCKETS KEYS [SURVEYED]: runs the plan's programs on the sorter, gathering the pockets in order.
passes() {
    exits 0 stacker finesort "${3:-few.txt}" --by "$2" --plan --pockets "$1" -o plan --overwrite
    cp few.txt tray.txt
    for program in plan/pass-*.sci; do
        stacker sort "$program" tray.txt -o pass --overwrite -q
        [ ! -e pass/pockets/11.txt ] || fail "$program rejected documents"
        [ "$(find pass/pockets -type f | wc -l)" -lt "$1" ] || fail "$program used too many pockets"
        cat pass/pockets/*.txt >tray.txt
    done
}

it "plans base-17 passes, fewer with compression, that give the same order"
head -n 1500 lines.txt >few.txt
passes 18 account
has out "3 passes in all"
sort -s -k2,2n few.txt | cmp - tray.txt

it "plans for a machine of six pockets, and for several fields"
passes 6 serial:desc,amount
sort -s -k3,3nr -k5,5n few.txt | cmp - tray.txt

it "plans for more different values than it can keep"
if ! sanitized; then
    awk 'BEGIN { while (n < 410000) printf "T076401251T %d%06dU\n", n % 2 ? 71 : 9, 2 * n++ }' >many.txt
    awk 'NR % 500 < 2' many.txt | tac >few.txt
    passes 36 account many.txt
    has out "5 passes in all"
    sort -s -k2,2n few.txt | cmp - tray.txt
fi

it "overwrites nothing but a plan"
exits 1 stacker finesort few.txt --by account --plan -o odd --overwrite
mkdir -p papers/.git
exits 1 stacker finesort few.txt --by account --plan -o papers --overwrite
[ -d papers/.git ] || fail "a folder of hidden files was replaced"

it "names the fields that it knows"
exits 2 stacker finesort few.txt --by payee -o none
has err "expected routing, account"
