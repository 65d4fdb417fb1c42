# Use with `fecc run --profile slurm`. Add your site's names on the command line:
#   --default-resources slurm_account=NAME slurm_partition=NAME runtime=60
# Downloads, reports and small jobs stay on the machine that starts the run. The nodes need no network.
executor: slurm
jobs: 100
retries: 2
latency-wait: 60
slurm-init-seconds-before-status-checks: 10
default-resources:
  runtime: 60
