#!/bin/sh
# A sort on a cluster, with each call going wrong in turn: in a task, and in the command that submits
# and merges. For that, sbatch is a stand-in that runs the tasks at once; tests/cluster has the real.
. tests/support/lib.sh
. "$ROOT/tests/faults/lib.sh"
. "$ROOT/tests/repair/lib.sh"

cp lines.txt more.txt
mkdir bin
cat >bin/sbatch <<'END'
#!/bin/sh
while [ "$1" != -- ]; do
    [ "$1" != --array ] || tasks=$(echo "$2" | tr , ' ')
    shift
done
for task in $tasks; do SLURM_ARRAY_TASK_ID=$task sh "$2" >/dev/null 2>&1; done
echo 1
END
printf '#!/bin/sh\n' >bin/squeue
chmod +x bin/*
PATH=$SCRATCH/bin:$PATH

given "a task makes a whole part or none"
mkdir run.parts
export STACKER_TASK=1
survives stacker sort ../pattern.csv ../lines.txt ../more.txt -o run --slurm
unset STACKER_TASK

given "sort --slurm makes a whole run or none, and goes on from whatever parts are left"
state() { find run -type f -exec cksum {} + | sort; }
EVERY=3
survives stacker sort ../pattern.csv ../lines.txt ../more.txt -o run --slurm
