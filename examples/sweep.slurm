#!/usr/bin/env bash
# A sweep that survives the queue: it stops before the wall time, and submits itself again until it is done.
# Build once on the login node (scripts/build), then from the project's directory: sbatch examples/sweep.slurm
#SBATCH --job-name=thinfilm
#SBATCH --ntasks=25
#SBATCH --time=02:00:00

# Load here the modules that the build used.

# --resume also starts a sweep that has saved nothing, so the first job and every later one are the same.
mpiexec build/bin/thinfilm sweep examples/sweep.toml --out results/sweep --resume --wall-time 1h50m
status=$?

# 3 means stopped early. After 1 (a case failed) or 2 (bad input), another job would only fail again.
if ((status == 3)); then
    sbatch examples/sweep.slurm
    exit
fi
exit "$status"
