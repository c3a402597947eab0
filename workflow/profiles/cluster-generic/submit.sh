#!/bin/sh
# Submits a job script and prints the job's id. ORTHOMEND_SUBMIT_ARGS adds a queue or an account.
set -eu
. "$(dirname "$0")/scheduler.sh"
script=$1
property() { sed -n "s/^# properties = .*\"$1\": \([0-9][0-9]*\).*/\1/p" "$script"; }
threads=$(property threads) memory=$(property mem_mb) minutes=$(property runtime)
wall=$(printf '%d:%02d:00' $((minutes / 60)) $((minutes % 60)))
logs=.snakemake/cluster
mkdir -p $logs
case $scheduler in
pbs) set -- qsub -V -j oe -o $logs/ -l "select=1:ncpus=$threads:mem=${memory}mb" -l "walltime=$wall" ;;
torque) set -- qsub -V -j oe -o $logs/ -l "nodes=1:ppn=$threads,mem=${memory}mb,walltime=$wall" ;;
sge)
    set -- qsub -terse -V -cwd -S /bin/sh -j y -o $logs/ -l "h_vmem=$((memory / threads))M,h_rt=$wall"
    if [ "$threads" -gt 1 ]; then set -- "$@" -pe smp "$threads"; fi
    ;;
slurm) set -- sbatch --parsable -o "$logs/%j.out" -c "$threads" --mem "$memory" -t "$minutes" ;;
*) echo "ORTHOMEND_SCHEDULER is '$scheduler': use pbs, torque, sge or slurm." >&2 && exit 1 ;;
esac
exec "$@" ${ORTHOMEND_SUBMIT_ARGS:-} "$script"
