using BenchmarkDotNet.Attributes;
using DBusGen;

namespace Codec;

[MemoryDiagnoser]
public class CodecBenchmarks : IDisposable
{
    private static readonly DBusMessage Call = DBusMessage.CreateCall(
        "org.example.Bench",
        "/org/example/Bench",
        "org.example.Bench",
        "Add",
        1,
        2
    );

    private readonly DBusMessageParser _parser = new();
    private readonly DBusMessage _small = Call;
    private readonly byte[] _call = Call.Serialize(1);
    private readonly DBusMessage _strings = Call.WithBody(Variant.CreateArray(Enumerable.Range(0, 1000).Select(i => $"unit{i}.service")));
    private readonly DBusMessage _numbers = Call.WithBody(Variant.CreateArray(Enumerable.Range(0, 10_000)));

    [Benchmark]
    public byte[] SerializeSmallCall() => _small.Serialize(1);

    [Benchmark]
    public DBusMessage? ParseSmallCall()
    {
        _parser.Feed(_call);
        _parser.TryRead(out DBusMessage? message);
        return message;
    }

    [Benchmark]
    public int Read1000Strings()
    {
        DBusReader reader = _strings.GetBodyReader("as");
        int length = 0;
        for (int left = reader.BeginArray("s"u8, out _); left > 0; left--)
        {
            length += reader.ReadString().Length;
        }

        return length;
    }

    [Benchmark]
    public int[] Read10000Integers() => _numbers.GetBodyReader("ai").ReadFixedArray<int>();

    public void Dispose()
    {
        _parser.Dispose();
        GC.SuppressFinalize(this);
    }
}
