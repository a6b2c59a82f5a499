#!/bin/bash
# Writes the results of a run whose blocks are all done; array.sbatch shows how to make it follow an array.
#
#   sbatch slurm/gather.sbatch DIR
#
#SBATCH --job-name=spa3g-gather
#SBATCH --time=00:40:00
#SBATCH --cpus-per-task=1

spa3g=("${SPA3G:-spa3g}")
# End of the settings.

exec "${spa3g[@]}" gather "$@"
