#!/usr/bin/env bash
# Run a command beside a one-node Slurm. The daemons get a network and a table of processes of their
# own, so they hear nothing from outside and end with the command.
set -euo pipefail

skip() {
    echo "Skipped the tests on Slurm: $1."
    exit "$([ -n "${CI:-}" ] && echo 1 || echo 0)"
}

if [ -z "${ALZSIM_TEST_SLURM:-}" ]; then
    PATH=$PATH:/usr/sbin:/sbin
    for command in slurmctld slurmd sbatch munged unshare ip; do
        command -v "$command" >/dev/null ||
            skip "there is no $command (Debian: slurmctld slurmd slurm-client munge iproute2)"
    done
    [ "$(id -u)" = 0 ] || skip "the daemons need root"
    apart=(unshare --net --uts --pid --fork --kill-child --mount-proc)
    "${apart[@]}" true 2>/dev/null || skip "this system allows no new namespaces"
    ALZSIM_TEST_SLURM=$(mktemp -d)
    trap 'rm -rf "$ALZSIM_TEST_SLURM"' EXIT
    export ALZSIM_TEST_SLURM PATH
    "${apart[@]}" bash "$0" "$@"
    exit
fi

home=$ALZSIM_TEST_SLURM
chmod 755 "$home"
ip link set lo up
hostname localhost
export SLURM_CONF=$home/slurm.conf DASK_JOBQUEUE__SLURM__INTERFACE=lo
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=EnableIPv6
AuthInfo=socket=$home/munge.socket
SlurmUser=root
StateSaveLocation=$home
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherParams=OverMemoryKill
JobAcctGatherFrequency=task=1
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MailProg=/bin/true
KillWait=3
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=64000
PartitionName=main Nodes=localhost Default=YES MaxTime=5:00:00
PartitionName=closed Nodes=localhost State=DOWN
END
(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
munged --force --key-file "$home/munge.key" --socket "$home/munge.socket" \
    --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" --log-file "$home/munge.log"
slurmctld -D >"$home/slurmctld.log" 2>&1 &
slurmd -D >"$home/slurmd.log" 2>&1 &
for _ in $(seq 30); do
    if [ "$(sinfo --noheader --partition main --format %T 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 1
done
echo "Slurm did not start." >&2
tail "$home"/*.log >&2
exit 1
