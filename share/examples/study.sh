#!/bin/sh
# Submit with: sbatch study.sh. If the time runs out, submit it again: the sweep resumes.
#SBATCH --job-name=plane
#SBATCH --nodes=25
#SBATCH --ntasks-per-node=5
#SBATCH --cpus-per-task=8
#SBATCH --time=00:30:00

export OMP_NUM_THREADS="$SLURM_CPUS_PER_TASK"
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit metapop run study.mp
