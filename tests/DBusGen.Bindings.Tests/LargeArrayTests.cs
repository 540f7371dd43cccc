using System.Runtime.InteropServices;

namespace DBusGen.Bindings.Tests;

[DBusInterface("org.example.Store")]
internal interface IStore
{
    Task<long> SumAsync(string label, ReadOnlySpan<int> numbers);

    Task<DBusBuffer<byte>> EchoAsync(DBusBuffer<byte> bytes);

    Task<(byte Before, DBusBuffer<double> Numbers, DBusBuffer<double> Few)> MeasureAsync(int count);

    Task<int[]> CountOnesAsync(
        byte before,
        byte[] first,
        [DBusConverter(typeof(Repeated))] int second,
        [DBusConverter(typeof(Repeated))] int third,
        string after
    );

    Task<int> CountWithFileAsync(byte[] bytes, SafeHandle file);
}

/// <summary>Fills the same array anew for each value.</summary>
internal sealed class Repeated : IDBusConverter<int, byte[]>
{
    private static readonly byte[] Shared = new byte[100_000];

    public static byte[] ToWire(int value)
    {
        Array.Clear(Shared);
        Shared.AsSpan(0, value).Fill(1);
        return Shared;
    }

    public static int FromWire(byte[] value) => value.AsSpan().Count((byte)1);
}

public sealed class LargeArrayTests : PairTest
{
    private readonly Store _store = new();
    private readonly StoreProxy _proxy;

    public LargeArrayTests() => _proxy = Serve<StoreProxy>(new StoreStub(_store));

    [Theory]
    [InlineData(DBusByteOrder.LittleEndian)]
    [InlineData(DBusByteOrder.BigEndian)]
    public async Task AHandlerBorrowsAnArrayInEitherByteOrder(DBusByteOrder order)
    {
        int[] numbers = [.. Enumerable.Range(0, 100_000)];
        DBusMessage call = DBusMessage.CreateCall(null, Path, null, "Sum") with { ByteOrder = order };

        using DBusMessage reply = await Client.CallAsync(call.WithBody("odd", Variant.Create(numbers)));

        Assert.Equal(4_999_950_000, reply.ReadBody()[0].GetInt64());
        Assert.Equal(4_999_950_000, await _proxy.SumAsync("x", numbers));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(40_000)]
    [InlineData(20_000_001)]
    public async Task ABufferKeepsItsBytesWhileOtherMessagesPass(int size)
    {
        byte[] bytes = new byte[size];
        Random.Shared.NextBytes(bytes);
        Task<DBusBuffer<byte>> echoing;
        using (var sent = new DBusBuffer<byte>(bytes))
        {
            echoing = _proxy.EchoAsync(sent);
        }

        using var zeros = new DBusBuffer<byte>(new byte[size]);
        using DBusBuffer<byte> echo = await echoing.Guarded();
        (await _proxy.EchoAsync(zeros).Guarded()).Dispose();

        Assert.True(echo.Read(items => items.SequenceEqual(bytes)));
    }

    [Fact]
    public async Task UseAfterDisposalThrowsAndDisposalDuringAReadWaitsForIt()
    {
        (_, DBusBuffer<double> numbers, DBusBuffer<double> few) = await _proxy.MeasureAsync(50_000).Guarded();

        double last = numbers.Read(items =>
        {
            numbers.Dispose();
            numbers.Dispose();
            _proxy.MeasureAsync(49_000).Block();
            return items[^1];
        });

        Assert.Equal(50_000, last);
        Assert.Equal([1.5], few.ToArray());
        Assert.Throws<ObjectDisposedException>(numbers.ToArray);
        Assert.Throws<ObjectDisposedException>(_store.Returned[0].ToArray);
        var disposed = new DBusBuffer<byte>([1]);
        disposed.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => _proxy.EchoAsync(disposed));
    }

    // The larger array is more than a socket takes at once, so the rest of it has to wait.
    [Theory]
    [InlineData(10)]
    [InlineData(40_001)]
    [InlineData(20_000_001)]
    public async Task AnArrayMayChangeAsSoonAsTheMethodHasReturned(int size)
    {
        byte[] ones = new byte[size];
        using var file = File.OpenHandle("/dev/null");
        Array.Fill(ones, (byte)1);

        Task<int[]> first = _proxy.CountOnesAsync(7, ones, 5, 6, "after");
        Task<int> second = _proxy.CountWithFileAsync(ones, file);
        Array.Clear(ones);

        Assert.Equal(new[] { 7, size, 5, 6, 5 }, await first.Guarded());
        Assert.Equal(size, await second.Guarded());
    }

    private sealed class Store : IStore
    {
        public List<DBusBuffer<double>> Returned { get; } = [];

        public Task<long> SumAsync(string label, ReadOnlySpan<int> numbers)
        {
            long sum = 0;
            foreach (int number in numbers)
            {
                sum += number;
            }

            return Task.FromResult(sum);
        }

        public async Task<DBusBuffer<byte>> EchoAsync(DBusBuffer<byte> bytes)
        {
            await Task.Yield();
            return bytes;
        }

        public Task<(byte Before, DBusBuffer<double> Numbers, DBusBuffer<double> Few)> MeasureAsync(int count)
        {
            Returned.Add(new DBusBuffer<double>(Enumerable.Repeat((double)count, count).ToArray()));
            return Task.FromResult(((byte)1, Returned[^1], new DBusBuffer<double>([1.5])));
        }

        public Task<int[]> CountOnesAsync(byte before, byte[] first, int second, int third, string after) =>
            Task.FromResult(new[] { before, Repeated.FromWire(first), second, third, after.Length });

        public Task<int> CountWithFileAsync(byte[] bytes, SafeHandle file)
        {
            file.Dispose();
            return Task.FromResult(Repeated.FromWire(bytes));
        }
    }
}
