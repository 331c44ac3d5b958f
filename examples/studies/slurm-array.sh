#!/bin/sh
# Runs a study as a Slurm array. Each task does one shard, in a folder of its own:
#
#     sbatch slurm-array.sh STUDY.toml results
#     bvplab report results/shard-* --out results/all
#
# Submitting it again resumes the shards that did not finish, and "sbatch --array=3" resumes the third alone.
# For another number of shards, change both the array and auto/8.
#SBATCH --job-name=bvplab
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -eu
study=${1:?usage: sbatch slurm-array.sh STUDY.toml FOLDER}
folder=${2:?usage: sbatch slurm-array.sh STUDY.toml FOLDER}
exec "${BVPLAB:-bvplab}" study "$study" --shard auto/8 --out "$folder/shard-$SLURM_ARRAY_TASK_ID"
