namespace DBusGen.Tests.Messages;

public sealed class FrameAssemblerTests
{
    // With their headers, these lie on both sides of each size at which the assembler or the pool changes its buffer.
    private static readonly int[] Sizes = [0, 900, 1000, 65_400, 65_500, 130_900, 131_000, 1 << 20, (4 << 20) - 100, 5 << 20];

    [Theory]
    [InlineData(1, 700)]
    [InlineData(2, 70_000)]
    [InlineData(3, int.MaxValue)]
    public void MessagesOfAnySizeFollowEachOtherHoweverTheyAreRead(int seed, int longestRead)
    {
        var random = new Random(seed);
        using var assembler = new FrameAssembler(WireLayout.MaxMessageSize);
        using var stream = new MemoryStream();
        Queue<byte[]> sent = [];
        for (int i = 0; i < 60; i++)
        {
            byte[] content = new byte[Sizes[random.Next(Sizes.Length)] + random.Next(80)];
            random.NextBytes(content);
            sent.Enqueue(content);
            stream.Write(Serialize(content));
        }

        stream.Position = 0;
        while (stream.Position < stream.Length)
        {
            Span<byte> space = assembler.GetSpace().Span;
            assembler.Advance(stream.Read(space[..Math.Min(space.Length, 1 + random.Next(longestRead))]));
            while (assembler.TryTake() is { } frame)
            {
                using DBusBuffer<byte> received = frame.OpenBody().ReadBuffer<byte>();
                frame.Release();
                Assert.True(received.Read(items => items.SequenceEqual(sent.Dequeue())));
            }
        }

        Assert.Empty(sent);
    }

    [Fact]
    public void SmallMessagesAfterALargeOneShareLongReadsAgain()
    {
        using var assembler = new FrameAssembler(WireLayout.MaxMessageSize);
        int firstSpace = assembler.GetSpace().Length;

        foreach (int size in (int[])[1 << 20, 0])
        {
            assembler.Append(Serialize(new byte[size]).AsSpan(0, MessageHeader.FixedSize));
            Assert.Null(assembler.TryTake());
            assembler.Append(Serialize(new byte[size]).AsSpan(MessageHeader.FixedSize));
            assembler.TryTake()!.Release();
        }

        Assert.Equal(firstSpace, assembler.GetSpace().Length);
    }

    // A peer may send several messages in one write. The kernel then gives the descriptors of all with the first byte.
    [Fact]
    public void ADescriptorIsNoStrayWhileItsMessageMayNotHaveFitTheRead()
    {
        using var assembler = new FrameAssembler(WireLayout.MaxMessageSize);
        assembler.Append(Serialize(new byte[assembler.GetSpace().Length - Serialize([]).Length]));
        assembler.AddHandle(File.OpenHandle("/dev/null"));
        assembler.TryTake()!.Release();

        assembler.RefuseStrayHandles();

        assembler.Append(Serialize([]));
        assembler.TryTake()!.Release();
        Assert.Throws<DBusProtocolException>(assembler.RefuseStrayHandles);
    }

    private static byte[] Serialize(byte[] content) => DBusMessage.CreateSignal("/a", "org.example.A", "Data", content).Serialize(1);
}
