#!/bin/sh
# What a sort on a cluster does before Slurm is called, and inside a task.
. tests/support/lib.sh
cp -r "$ROOT/examples/." .
task() { STACKER_TASK=0 stacker sort "$@" -o run --slurm -q 2>err; }
parts() { find run.parts -name run.json | wc -l; }

it "keeps a finished task's run, until a member that the program copies is changed"
task stop-payment.sci deposits.txt
task stop-payment.sci deposits.txt
same "$(parts)" 1
sed -i "/^\*/!s/5/6/" stop-list.cpy
task stop-payment.sci deposits.txt
same "$(parts)" 2

it "sorts a folder of scans again when one of them is changed in place"
rm -r run.parts
mkdir -p scans/monday
micr_line 200 'T076401251T 1U 101 A0000000100A' >scans/monday/1.png
task pattern.csv scans
task pattern.csv scans
same "$(parts)" 1
micr_line 200 'T076401251T 1U 101 A0000000200A' >scans/monday/1.png
task pattern.csv scans
same "$(parts)" 2

it "sorts again when a file that the Run Profile names is changed"
cd native
cc -shared -fPIC -I"$ROOT/include" -o check.so check.c
task check.sci cheques.txt --profile CHECK.RPR
task check.sci cheques.txt --profile CHECK.RPR
same "$(parts)" 1
touch -d yesterday STOPS.PSD
task check.sci cheques.txt --profile CHECK.RPR
same "$(parts)" 2
touch -d yesterday check.so
task check.sci cheques.txt --profile CHECK.RPR
same "$(parts)" 3

it "warns of native routines, and says so when there is no Slurm"
rm -r run.parts
cp cheques.txt more.txt
exits 1 env PATH="$BUILD" stacker sort "$ROOT/examples/pattern.csv" cheques.txt more.txt \
    --profile CHECK.RPR -o run --slurm
has err "whatever its native routines keep"
has err "sbatch: cannot run Slurm's command"
