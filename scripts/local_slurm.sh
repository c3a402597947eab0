#!/usr/bin/env bash
# Runs a command with a real one-node Slurm, and stops that again:
#
#     scripts/local_slurm.sh orthomend run ... --profile slurm
#
# It needs root, and Debian's slurm-wlm, munge and iproute2. Everything runs in a network namespace
# that has only loopback, so no other Slurm can be reached. All state is in a temporary folder.
set -euo pipefail

if [[ -z ${LOCAL_SLURM_INSIDE:-} ]]; then
    LOCAL_SLURM_INSIDE=1 exec unshare --net bash "$0" "$@"
fi
PATH=$PATH:/usr/sbin:/sbin
ip link set lo up
ip addr add 127.0.0.2/8 dev lo # Without a second address, Slurm's look-up fails.

state=$(mktemp -d /tmp/slurm.XXXXXX)
chmod 755 "$state"
mkdir "$state"/{bin,controller,node}
export SLURM_CONF=$state/slurm.conf

stop() {
    timeout 5 scancel --me 2>/dev/null || true
    for _ in {1..50}; do
        [[ -n $(timeout 2 squeue -h 2>/dev/null) ]] || break
        sleep 0.2
    done
    for daemon in slurmd slurmctld munged; do
        pid=$(cat "$state/$daemon.pid" 2>/dev/null) || continue
        kill "$pid" 2>/dev/null || continue
        timeout 3 tail -s 0.1 --pid "$pid" -f /dev/null || kill -KILL "$pid" 2>/dev/null || true
    done
    rm -rf "$state"
}
trap stop EXIT

host=$(hostname -s)
cat >"$SLURM_CONF" <<CONF
ClusterName=local
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
MinJobAge=3600
KillWait=2
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=64000
PartitionName=main Nodes=$host Default=YES MaxTime=INFINITE State=UP
CONF

# Snakemake's plugin drops SLURM_CONF before it calls srun.
printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$state/bin/srun"
chmod +x "$state/bin/srun"
export PATH=$state/bin:$PATH

(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
munged --key-file "$state/munge.key" --socket "$state/munge.socket" --pid-file "$state/munged.pid" \
    --log-file "$state/munged.log" --seed-file "$state/munge.seed"
slurmctld
slurmd
for _ in {1..100}; do
    if [[ $(sinfo -h -o %t 2>/dev/null) == idle ]]; then
        "$@"
        exit
    fi
    sleep 0.2
done
echo "Slurm did not start:" >&2
tail "$state"/*.log >&2
exit 1
