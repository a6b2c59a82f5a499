// Fixtures run side by side, so no test may change the process's environment, current directory or console.
[assembly: Parallelizable(ParallelScope.Fixtures)]

// One more than CI has cores, since the tests of MPI and Slurm mostly wait.
[assembly: LevelOfParallelism(3)]
