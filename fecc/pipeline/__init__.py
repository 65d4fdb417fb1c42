"""What the workflow's jobs share: the plan, the result files and the glue between stages."""
