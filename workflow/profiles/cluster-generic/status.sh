#!/bin/sh
# Prints running, success or failed. A job that has left the queue counts as a success, which needs
# no accounting: Snakemake then looks for its stamp, and only a job that succeeded leaves one.
# Any answer that is not understood, as from a scheduler that is down, counts as running.
. "$(dirname "$0")/scheduler.sh"
case $scheduler in
sge) answer=$(qstat -j "$1" 2>&1) ;;
slurm) answer=$(squeue -h -t all -o 'state %T' -j "${1%%;*}" 2>&1) ;;
*) answer=$(qstat -f "$1" 2>&1 | grep -v '^	') ;;
esac
case $answer in
*"error reason"* | "state CANCELLED"* | "state FAILED" | "state TIMEOUT" | "state OUT_OF_MEMORY" | "state NODE_FAIL")
    echo failed
    ;;
*"do not exist"* | *"Unknown Job"* | *"has finished"* | *"job_state = "[CF]* | "state COMPLETED" | *"Invalid job id"*)
    echo success
    ;;
*) echo running ;;
esac
