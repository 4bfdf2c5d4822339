"""The jobs that a worker runs. Each takes one file or page through the stages, and touches nothing else."""
