#!/bin/sh
. "$(dirname "$0")/scheduler.sh"
if [ "$scheduler" = slurm ]; then exec scancel "$@"; fi
exec qdel "$@"
