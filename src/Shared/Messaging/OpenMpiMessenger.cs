using System.Runtime.InteropServices;

namespace Spa3G.Shared.Messaging;

/// <summary>
/// The few functions that we need of Open MPI, whose handles are pointers and so do not fit MPI.NET. Return codes
/// go unchecked because MPI's default error handler ends the job.
/// </summary>
internal sealed unsafe class OpenMpiMessenger : IMessenger
{
    public const string WorldExport = "ompi_mpi_comm_world";

    private const int Tag = 1, AnySource = -1, ThreadFunneled = 1;

    // Room for an MPI_Status, whose first integer is the source.
    private const int StatusLongs = 8;

    private readonly nint library, world, byteType;
    private readonly delegate* unmanaged<byte*, int, nint, int, int, nint, int> send;
    private readonly delegate* unmanaged<int, int, nint, int*, void*, int> probe;
    private readonly delegate* unmanaged<void*, nint, int*, int> getCount;
    private readonly delegate* unmanaged<byte*, int, nint, int, int, nint, void*, int> receive;

    public OpenMpiMessenger(nint library)
    {
        this.library = library;
        world = Export(WorldExport);
        byteType = Export("ompi_mpi_byte");
        send = (delegate* unmanaged<byte*, int, nint, int, int, nint, int>)Export("MPI_Send");
        probe = (delegate* unmanaged<int, int, nint, int*, void*, int>)Export("MPI_Iprobe");
        getCount = (delegate* unmanaged<void*, nint, int*, int>)Export("MPI_Get_count");
        receive = (delegate* unmanaged<byte*, int, nint, int, int, nint, void*, int>)Export("MPI_Recv");

        int provided;
        _ = ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(null, null, ThreadFunneled, &provided);
        Rank = AskWorld("MPI_Comm_rank");
        Size = AskWorld("MPI_Comm_size");
    }

    public int Rank { get; }

    public int Size { get; }

    public void Send(int rank, byte[] message)
    {
        fixed (byte* bytes = message)
        {
            _ = send(bytes, message.Length, byteType, rank, Tag, world);
        }
    }

    public byte[]? TryReceive(out int sender)
    {
        long* status = stackalloc long[StatusLongs];
        int arrived, length;
        _ = probe(AnySource, Tag, world, &arrived, status);
        sender = *(int*)status;
        if (arrived == 0)
        {
            return null;
        }

        _ = getCount(status, byteType, &length);
        byte[] message = new byte[length];
        fixed (byte* bytes = message)
        {
            _ = receive(bytes, length, byteType, sender, Tag, world, status);
        }

        return message;
    }

    public void Close() => _ = ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    public void Abort(int exitCode) => _ = ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(world, exitCode);

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private int AskWorld(string function)
    {
        int answer;
        _ = ((delegate* unmanaged<nint, int*, int>)Export(function))(world, &answer);
        return answer;
    }
}
