#!/usr/bin/env bash
# Runs one part of a simulation per task of a Slurm job array:
#
#     sbatch --array=0-15 simulate.sbatch FOLDER FAMILY CODE... --errors 9..13 --trials 1e9
#     weftcode merge FOLDER/part-*.json
#
# A task that is stopped keeps its counts, and goes on from them when it is submitted again. To
# submit only some tasks again, give the number of parts: PARTS=16 sbatch --array=3,7 ...
#SBATCH --job-name=weftcode
#SBATCH --cpus-per-task=1
#SBATCH --requeue
set -euo pipefail

folder=${1:?give a folder for the results, then the arguments of weftcode simulate}
shift
part=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=0-N}
parts=${PARTS:-$SLURM_ARRAY_TASK_COUNT}

mkdir -p "$folder"
exec "${WEFTCODE:-weftcode}" simulate "$@" \
    --part "$part/$parts" --threads "${SLURM_CPUS_PER_TASK:-1}" --output "$folder/part-$part.json"
