# For PBS Pro, Torque and SGE. The scripts are beside this file, and scheduler.sh picks the system.
executor: cluster-generic
cluster-generic-submit-cmd: submit.sh
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: cancel.sh
jobs: 200
retries: 2
latency-wait: 60
