#!/bin/sh
# The JSON API, through curl.
. tests/support/lib.sh
# shellcheck source=tests/console/lib.sh
. "$ROOT/tests/console/lib.sh"

cp "$ROOT/examples/pattern.csv" "$ROOT/examples/deposits.txt" .
make_letter -n 12 -o letter.x937
mkdir in
serve --hopper in --hopper-settle 0 --console-name sorter.example

it "needs the token, a Host of its own and no other site's Origin"
for path in api/v1 api/v1/sorter api/v1/runs api/v1/items api/v1/nothing metrics; do
    same "$(fetch "$URL/$path")" 401
done
same "$(fetch -H "Authorization: Bearer ${TOKEN}0" "$URL/api/v1")" 401
same "$(fetch -X POST "$URL/api/v1/sorter/stop")" 401
api 403 '' -H 'Host: other.example'
api 403 '' -H 'Host: localhost.other.example'
api 200 '' -H 'Host: localhost:1'
api 200 '' -H 'Host: Sorter.Example' -H 'Origin: https://sorter.example'
for origin in null http://other.example http://127.0.0.1:1 "$URL.other.example"; do
    api 403 /sorter/stop -X POST -H "Origin: $origin"
done
same "$(fetch -D headers "$URL/")" 200
has headers "Content-Security-Policy: default-src 'none'; script-src 'self'"
lacks body "$TOKEN"

it "says what is wrong with a request"
api 404 /nothing
api 405 /sorter/start
api 400 '/items?acount=1' && has body acount
api 400 '/items?amount=ten' && has body 'amount: '
api 400 '/items?limit=0'
api 400 '/items?after=nonsense'
api 400 /sorter -X PATCH -d '{"switches":' && has body 'not JSON'
api 400 /sorter -X PATCH -d '{"switches":128}'
api 413 /sorter/program -X PUT -H 'Content-Length: 70000000' -d x
api 415 /runs -d x
api 400 /runs -F input=@deposits.txt && has body 'needs a program'
printf -- '--part\r\nContent-Disposition: form-data; name="program"\r\n\r\ndestination\nAll\n\r\n' >cut.form
printf -- '--part\r\nContent-Disposition: form-data; name="input"\r\n\r\n%s\n' "$(cat deposits.txt)" >>cut.form
api 400 /runs -H 'Content-Type: multipart/form-data; boundary=part' --data-binary @cut.form
head -c 3000 letter.x937 >short.x937
api 422 /runs -F program=@pattern.csv -F input=@short.x937 && has body '"short.x937: record'
echo '         COPY  deposits.txt' >copy.sci
api 422 /runs -F program=@copy.sci -F input=@deposits.txt && lacks body 4401776
same "$(find runs -mindepth 1 -type d)" ''

it "sorts an upload into the pockets that stacker sort gives"
api 201 /runs -F program=@pattern.csv -F input=@deposits.txt
gives '.name, .summary.inputs[].name' 'deposits deposits.txt'
stacker sort pattern.csv deposits.txt -o direct >/dev/null
api 200 /runs/deposits/files/pockets/On%20us.txt && cmp body 'direct/pockets/On us.txt'
api 200 /runs/deposits/files/pockets.tar && tar -xf body
diff -r deposits direct/pockets
api 409 /runs -F program=@pattern.csv -F input=@letter.x937 -F name=deposits
api 201 /runs -F program=@pattern.csv -F 'input=@letter.x937;filename=../../letter.x937'
indexed && gives '.runs[].name' 'letter deposits'

it "gives only a run's own files, and a ticket only the one that it names"
for path in ..%2Fdirect/files/run.json deposits/files/..%2F..%2Fpattern.csv deposits/files/run.json%00; do
    api 404 "/runs/$path"
done
api 200 /tickets -d '{"path":"/api/v1/runs/deposits/files/run.json"}'
ticket=$(jq -r .url body)
same "$(fetch "$URL$ticket")" 200
same "$(fetch "$URL/api/v1/runs/letter/files/run.json?${ticket#*\?}")" 401

it "finds items by each term, and tells why they went where they did"
for query in 'account=5558881:9 3' 'serial=1007:3' 'routing=07*&run=deposits:7' 'amount=25,000:4' \
    'amount=%3E25000&run=deposits:2' 'run=deposits&destination=Large+items:2 4'; do
    api 200 "/items?${query%:*}" && gives '.items[].item' "${query#*:}"
done
api 200 '/items?date=2026-01-05' && gives '[.items[].run] | length, unique[]' '12 letter'
api 200 /runs/deposits/items/4
gives '.codeline, .row.line, .row.text' "$(sed -n 4p deposits.txt) 3 $(sed -n 3p pattern.csv)"
api 200 /runs/deposits/items/9 && gives '.reasons[], .row' 'routing fails its check digit null'
api 404 /runs/deposits/items/11
api 404 /runs/deposits/items/1/front.png

it "gives both sides of a cheque with the pixels of the letter's TIFFs"
stacker x9 export letter.x937 -o export >/dev/null
for side in front back; do
    api 200 /runs/letter/items/7/$side.png
    same "$(compare -metric AE png:body export/images/*07*$side* null: 2>&1)" 0
done

it "repairs a reject once, with the check digit enforced"
api 200 /runs/deposits/rejects && gives '.rejects[-1] | .item, .fields.routing' '10 2313?0104'
api 422 /runs/deposits/repairs -d '{"operator":"Day","corrections":[{"item":10,"routing":"231370104"}]}'
gives '.field, .error' 'routing the routing number fails its check digit'
good='"corrections":[{"item":10,"routing":"231380104","amount_cents":3600}]'
api 200 /runs/deposits/repairs -d "{\"check\":true,$good}"
api 400 /runs/deposits/repairs -d "{$good}"
api 201 /runs/deposits/repairs -d "{\"operator\":\"Day\",$good}"
gives '.name, .books.adjustment_cents' 'deposits.repairs/1 100'
api 409 /runs/deposits/repairs -d "{\"operator\":\"Day\",$good}"
indexed
api 200 /runs/deposits.repairs%2F1/items/1 && gives '.destination, .amount_cents' 'On us 3600'
printf 'item,routing\n9,231380104\n' | stacker repair runs/deposits --from - >/dev/null
api 200 /runs/deposits/rejects && gives '[.rejects[].item | select(. >= 9)] | length' 0

it "works the sorter's keys on a file from the hopper folder"
cp deposits.txt in/
await holds /sorter '.waiting == 1 and .state == "no-program"'
touch in/next.txt
api 200 /hopper && gives '.waiting, .files[].state' '1 sorting'
rm in/next.txt
api 200 /sorter/stop -X POST
api 422 '/sorter/program?name=copy.sci' -X PUT --data-binary @copy.sci
api 200 '/sorter/program?name=p.csv' -X PUT --data-binary @pattern.csv && gives '.program, .state' 'p.csv stopped'
api 200 /sorter -X PATCH -d '{"switches":"a5"}' && gives .switches A5
api 409 /sorter -X PATCH -d '{"online":true}'
api 200 /sorter/endorsement -X PATCH -d '{"date":"01/02/27"}' && gives .date 01/02/27
api 200 /sorter/single -X POST
await holds /sorter '.documents == 1 and .cents == 2500 and .state == "stopped"'
api 200 /sorter/commands -d '{"command":"start"}'
await holds /hopper '.files[0].state == "sorted"'
same "$(jq -r '.files[0].sha256' body)" "$(sha256sum <deposits.txt | cut -c1-64)"
await test -e in/sorted/000001-deposits.txt
diff -r runs/000001-deposits/pockets direct/pockets
cp deposits.txt in/again.txt
await holds /sorter '.messages[-1].text | test("again.txt is held: seen before")'

it "counts for Prometheus"
same "$(fetch -H "Authorization: Bearer $TOKEN" "$URL/metrics")" 200
for line in 'documents_total 10' 'state{state="empty"} 1' 'hopper_held_total 1' 'pocket_documents{pocket="13"} 2'; do
    grep -qxF "stacker_$line" body || fail "no $line in $(cat body)"
done
shut_down

it "needs TLS beyond loopback, and serves it"
exits 2 stacker serve --console 192.0.2.1:8390
has err 'TLS'
exits 2 stacker serve --console 127.0.0.1:0 --tls-key key.pem
has err 'needs --tls-cert'
exits 2 stacker serve --console 127.0.0.1:0 --tls-cert cert.pem --tls-ca cert.pem
has err 'a token guards the console'
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=sorter \
    -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem 2>/dev/null
echo 'a token that somebody chose' >token
rm runs/.index.db
serve --tls-cert cert.pem --tls-key key.pem --token-file token
lacks serve.log somebody
TOKEN=$(cat token)
same "${URL%%:*}" https
export CURL_CA_BUNDLE=cert.pem
indexed
api 200 '/items?serial=1007' && gives '.items[].run' '000001-deposits deposits'
shut_down

it "does not give a dropped sort the name of the run that the sorter is writing"
serve letter.x937 --program pattern.csv --speed 1 --runs both
await holds /sorter '.documents > 0'
api 409 /runs -F program=@pattern.csv -F input=@letter.x937 -F name=letter
api 201 /runs -F program=@pattern.csv -F input=@letter.x937 && gives .name letter-2

it "nor the name of a run's repairs"
api 201 /runs -F program=@pattern.csv -F input=@deposits.txt -F name=letter-2.repairs
gives .name letter-2_repairs
shut_down
