using System.Runtime.InteropServices;
using Spa3G.Coordinator.Messages;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// A private folder for imported genotypes. It goes when it is disposed, and when a signal ends the process.
/// </summary>
internal sealed class TemporaryFolder : IDisposable
{
    private readonly string _root;
    private readonly PosixSignalRegistration[] _registrations;

    /// <param name="parent">Null for the system's temporary folder.</param>
    public TemporaryFolder(string? parent = null)
    {
        _root = Path.Combine(parent ?? Path.GetTempPath(), $".spa3g-{Guid.NewGuid():N}");

        // The signals that stop a run end in an exit; the other two would end the process without one.
        StopSignals.Leaving += Remove;
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => Remove()),
            PosixSignalRegistration.Create(PosixSignal.SIGQUIT, _ => Remove()),
        ];
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(_root);
        }
        else
        {
            Directory.CreateDirectory(_root, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    public string this[string name] => Path.Combine(_root, name);

    public void Dispose()
    {
        Remove();
        StopSignals.Leaving -= Remove;
        Array.ForEach(_registrations, registration => registration.Dispose());
    }

    // After a signal the import is still running, and may add or rename a file under the first try.
    private void Remove()
    {
        for (int attempt = 0; attempt < 5 && Directory.Exists(_root); attempt++)
        {
            try
            {
                Directory.Delete(_root, recursive: true);
            }
            catch (IOException)
            {
                Thread.Sleep(10);
            }
        }
    }
}
