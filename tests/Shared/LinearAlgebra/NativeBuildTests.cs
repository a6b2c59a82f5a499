using System.Diagnostics;
using System.Text.RegularExpressions;
using Spa3G.Shared.Messaging;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.LinearAlgebra;

/// <summary>The libraries that clusters offer besides the usual one. Each is loaded by a process of its own.</summary>
[Platform("Linux")]
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
internal sealed class NativeBuildTests
{
    [TestCase("serial", true)]
    [TestCase("openmp", false)]
    public void EveryBuildOfOpenBlasGivesTheSameRowsOnManyThreads(string build, bool takesTurns)
    {
        using var scratch = new ScratchFolder();
        string[] blas = ["--blas-library", Path.Combine(Unpacked(build), "libopenblas.so.0")];
        Cli.Run([.. SampleScan.Long.Scan(scratch["one"]), .. blas, "--threads", "1"]).Succeeded();

        string log = Cli.Run([.. SampleScan.Long.Scan(scratch["many"]), .. blas, "--threads", "6"]).Succeeded().Error;

        Assert.That(
            Cli.Run("export", scratch["many"]).Succeeded().Output,
            Is.EqualTo(Cli.Run("export", scratch["one"]).Output)
        );
        Assert.That(log.Contains("one call at a time", StringComparison.Ordinal), Is.EqualTo(takesTurns), log);
    }

    [TestCase("serial", false)]
    [TestCase("openmp", true)]
    public void WithoutAvx2AutoTakesOnlyALibraryThatIsThreadSafe(string build, bool taken)
    {
        ProcessStartInfo doctor = Cli.StartInfo(Cli.Executable, "doctor");
        doctor.Environment["LD_LIBRARY_PATH"] = Unpacked(build);
        doctor.Environment["DOTNET_EnableAVX2"] = "0";

        string report = Cli.Run(doctor).Succeeded().Output;

        Assert.That(report, Does.Match("BLAS openblas: +OpenBLAS"));
        Assert.That(report, taken ? Does.Match("A scan uses: +OpenBLAS") : Does.Not.Match("A scan uses: +OpenBLAS"));
    }

    [Test]
    public void TheOpenMpBuildStartsNoTeamOfItsOwn()
    {
        using var scratch = new ScratchFolder();
        ProcessStartInfo scan = Cli.StartInfo(
            Cli.Executable,
            [.. SampleScan.Small.Scan(scratch.Root), "--blas", "openblas", "--threads", "3"]
        );
        scan.Environment["LD_LIBRARY_PATH"] = Unpacked("openmp");

        // Loaded first, OpenMP keeps the user's count. It then prints a line for each thread of a team.
        scan.Environment["LD_PRELOAD"] = "libgomp.so.1";
        scan.Environment["OMP_NUM_THREADS"] = "4";
        scan.Environment["OMP_DISPLAY_AFFINITY"] = "true";
        scan.Environment["OMP_AFFINITY_FORMAT"] = "a team of %N";

        Assert.That(Cli.Run(scan).Succeeded().Error, Does.Contain("USE_OPENMP").And.Not.Match("a team of [2-9]"));
    }

    [TestCase("MKLROOT")]
    [TestCase("CONDA_PREFIX")]
    public void MklIsFoundUnderItsRootAndGivesTheSameResultsOnTwoRanks(string variable)
    {
        string? root = Environment.GetEnvironmentVariable("MKLROOT");
        Prerequisite.Require(Directory.Exists(root), "set MKLROOT to a folder that holds MKL");
        using var scratch = new ScratchFolder();
        ProcessStartInfo job = Launch.Mpiexec(
            MpiFamily.Mpich,
            2,
            [.. SampleScan.Long.Scan(scratch.Root), "--blas", "mkl"]
        );
        job.Environment.Remove("MKLROOT");
        job.Environment[variable] = root;
        job.Environment["MKL_INTERFACE_LAYER"] = "ILP64";

        string log = Cli.Run(job).Succeeded().Error;

        Assert.That(log, Does.Contain("2 MPI ranks").And.Contain("MKL"));
        List<TsvRow> builtIn = Tsv.Parse(Cli.Run("export", SampleScan.Long.Reference).Succeeded().Output);
        List<TsvRow> byMkl = Tsv.Parse(Cli.Run("export", scratch.Root).Succeeded().Output);
        foreach (string column in (string[])["p_overall", "p_interaction"])
        {
            Assert.That(
                byMkl.Select(row => row.Number(column)),
                Is.Not.Empty.And.EqualTo(builtIn.Select(row => row.Number(column))).Within(1e-4).Percent
            );
        }
    }

    // MKL looks for its parts beside its own file, so it is linked into a folder that lacks some, and Intel's OpenMP.
    [TestCase("_thread", true)]
    [TestCase("_core", false)]
    [TestCase("_def|_avx|_mc", false)]
    public void MklNeedsNoOpenMpAndALackingPartIsAMessage(string lacking, bool works)
    {
        string? root = Environment.GetEnvironmentVariable("MKLROOT");
        Prerequisite.Require(Directory.Exists(root), "set MKLROOT to a folder that holds MKL");
        using var scratch = new ScratchFolder();
        Directory.CreateDirectory(scratch["lib"]);
        foreach (
            string part in Directory
                .GetFiles(Path.Combine(root!, "lib"), "libmkl_*")
                .Where(path => !Regex.IsMatch(Path.GetFileName(path), lacking))
        )
        {
            if (
                part.Contains("libmkl_rt", StringComparison.Ordinal)
                || part.Contains("libmkl_core", StringComparison.Ordinal)
            )
            {
                File.Copy(part, scratch[$"lib/{Path.GetFileName(part)}"]);
            }
            else
            {
                File.CreateSymbolicLink(scratch[$"lib/{Path.GetFileName(part)}"], part);
            }
        }

        CliResult scan = Run([.. SampleScan.Small.Scan(scratch["run"]), "--blas", "mkl"]);

        Assert.That(
            Run("doctor").Succeeded().Output,
            Does.Match(works ? "BLAS mkl: +MKL" : "BLAS mkl: +not found, or lacks a part")
        );
        Assert.That(scan.ExitCode, Is.EqualTo(works ? 0 : 2), scan.Error);
        Assert.That(scan.Error, Does.Contain(works ? "MKL (" : "Error: MKL was not found, or lacks a part"));

        CliResult Run(params string[] arguments)
        {
            ProcessStartInfo start = Cli.StartInfo(Cli.Executable, arguments);
            start.Environment["MKLROOT"] = scratch.Root;
            start.Environment["MKL_THREADING_LAYER"] = "INTEL";
            return Cli.Run(start);
        }
    }

    // A few lines of C stand in for an MKL that has already chosen its interface.
    [TestCase("chosen", 0)]
    [TestCase("1", 2)]
    public void MklIsPinnedTo32BitIntegersOrRefused(string inForce, int exitCode)
    {
        using var scratch = new ScratchFolder();
        string source = scratch.Write(
            "mkl.c",
            $$"""
            #include <stdlib.h>
            static int layer = 1;
            int MKL_Set_Interface_Layer(int chosen) { layer = {{inForce}}; return layer; }
            int MKL_Set_Num_Threads_Local(int threads) { if (layer != 0) abort(); return 0; }
            void MKL_Get_Version_String(char *text, int room) { if (layer != 0) abort(); text[0] = 0; }
            void dgemm_(void) { abort(); }
            """
        );
        Cli.Run(Cli.StartInfo(Prerequisite.Program("gcc"), "-shared", "-fPIC", "-o", scratch["mkl.so"], source))
            .Succeeded();

        CliResult doctor = Cli.Run("doctor", "--blas-library", scratch["mkl.so"]);

        Assert.That(doctor.ExitCode, Is.EqualTo(exitCode), doctor.Error);
    }

    private static string Unpacked(string build)
    {
        string? root = Environment.GetEnvironmentVariable("SPA3G_OPENBLAS_BUILDS");
        Prerequisite.Require(
            Directory.Exists(root),
            "set SPA3G_OPENBLAS_BUILDS to a folder that .ci/openblas-builds has filled"
        );
        return Path.Combine(root!, $"openblas-{build}");
    }
}
