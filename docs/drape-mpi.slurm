#!/bin/sh
# One rank a node, with all of the node's cores as its threads:
#
#   sbatch --nodes=8 docs/drape-mpi.slurm SCENE -o DIR
#
# The scene, its files and DIR must be on a file system that all nodes share. Two minutes before the
# time limit the job saves a checkpoint and stops. Submit it again to go on.
#SBATCH --job-name=drape
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=02:00:00
#SBATCH --signal=TERM@120

export OMP_NUM_THREADS="$SLURM_CPUS_ON_NODE" OMP_PROC_BIND=close

# Depending on the site, srun may also need --mpi=pmix.
srun --cpus-per-task="$SLURM_CPUS_ON_NODE" --kill-on-bad-exit drape-mpi run --resume "$@"
