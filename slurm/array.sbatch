#!/bin/bash
# Computes a planned run as a job array; each task takes one share. Further arguments go to `spa3g work`.
#
#   spa3g plan INPUTS --out DIR
#   array=$(sbatch --parsable --array=0-99 slurm/array.sbatch DIR)
#   sbatch --dependency=afterok:$array --kill-on-invalid-dep=yes slurm/gather.sbatch DIR
#
# With SPA3G_COMMAND=plan and the arguments of `spa3g plan`, each task prepares one share of the genes.
#
#SBATCH --job-name=spa3g-array
#SBATCH --time=02:00:00
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append

# module load mkl
spa3g=("${SPA3G:-spa3g}")
requeues=${SPA3G_REQUEUES:-5}
command=${SPA3G_COMMAND:-work}
# End of the settings.

# The plain job number of an array's last task would name the whole array.
job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
stop() { signalled=yes; kill -TERM $! 2>/dev/null; }

# Slurm sends SIGUSR1 near the time limit. Finished work is kept, so the requeued task goes on from there.
trap '((${SLURM_RESTART_COUNT:-0} < requeues)) && scontrol requeue "$job"; stop' USR1
trap stop TERM INT

"${spa3g[@]}" "$command" "$@" &

# A signal cuts a wait short, so wait again for the exit code.
while signalled=; wait $!; code=$?; [[ $signalled ]]; do :; done
exit $code
