using System.Buffers.Binary;
using System.Text;

namespace Spa3G.Shared.Messaging;

public enum MessageKind : byte
{
    /// <summary>To a worker: the run is planned. The text is its fingerprint.</summary>
    Start,

    /// <summary>To rank 0: one thread wants a block. The number is the block that it finished, or -1.</summary>
    Request,

    /// <summary>To a worker: the number is a block, or -1 when none is left.</summary>
    Assign,

    /// <summary>To rank 0: the number is an exit code, and the text the cause.</summary>
    Failed,

    /// <summary>
    /// To a worker: the job is over, with this exit code. The worker's last message is the same in reply.
    /// </summary>
    Finish,

    /// <summary>To rank 0, which replies in kind: this rank lives. The text is its host.</summary>
    Heartbeat,

    /// <summary>To a worker: prepare your share of the plan. It replies in kind when it has.</summary>
    Prepare,
}

/// <summary>All that ranks say to each other. Results travel through the file system.</summary>
public sealed record Message(MessageKind Kind, int Number = 0, string Text = "")
{
    public const int NoBlock = -1;

    private const int HeaderBytes = 5;

    public static Message Heartbeat { get; } = new(MessageKind.Heartbeat, Text: Environment.MachineName);

    public static Message Decode(byte[] bytes) =>
        new(
            (MessageKind)bytes[0],
            BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(1)),
            Encoding.UTF8.GetString(bytes.AsSpan(HeaderBytes))
        );

    public byte[] Encode()
    {
        byte[] bytes = [(byte)Kind, 0, 0, 0, 0, .. Encoding.UTF8.GetBytes(Text)];
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(1), Number);
        return bytes;
    }
}
