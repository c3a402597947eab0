# For PBS Pro, Torque and SGE. scheduler.sh, beside this file, holds what differs between them.
executor: cluster-generic
cluster-generic-submit-cmd: "submit.sh {threads} {resources.mem_mb} {resources.runtime}"
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: cancel.sh
jobs: 200
retries: 2
latency-wait: 60
