"""What Snakemake needs to schedule a run: the digests that decide reruns, the checks before it, and a job's log."""
