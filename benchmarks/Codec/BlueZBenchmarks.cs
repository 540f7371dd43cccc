using BenchmarkDotNet.Attributes;
using DBusGen;

namespace Codec;

/// <summary>A real 237 KB reply to <c>GetManagedObjects</c>, from dbus-fast's test data.</summary>
[MemoryDiagnoser]
public class BlueZBenchmarks
{
    private const string Type = "a{oa{sa{sv}}}";

    private readonly DBusMessage _reply;
    private readonly IReadOnlyList<Variant> _body;

    public BlueZBenchmarks()
    {
        using var parser = new DBusMessageParser();
        parser.Feed(Convert.FromHexString(System.IO.File.ReadAllText(File!).Trim()));
        _reply = parser.TryRead(out DBusMessage? reply) ? reply : throw new InvalidDataException("The file holds no whole message.");
        _body = _reply.ReadBody();
    }

    public static string? File =>
        Environment.GetEnvironmentVariable("DBUSGEN_CORPUS") is { } corpus
            ? Path.Join(corpus, "wire/dbus-fast/get_managed_objects.hex")
            : null;

    [Benchmark]
    public void Validate() => _reply.GetBodyReader(Type).Skip(Type);

    [Benchmark]
    public IReadOnlyList<Variant> ReadAsVariants() => _reply.ReadBody();

    /// <summary>The steps that a generated proxy takes.</summary>
    [Benchmark]
    public object ReadAsDictionaries()
    {
        DBusReader reader = _reply.GetBodyReader(Type);
        return ReadMap(
            ref reader,
            "{oa{sa{sv}}}"u8,
            static (ref reader) => reader.ReadObjectPath(),
            static (ref reader) =>
                ReadMap(
                    ref reader,
                    "{sa{sv}}"u8,
                    static (ref reader) => reader.ReadString(),
                    static (ref reader) =>
                        ReadMap(
                            ref reader,
                            "{sv}"u8,
                            static (ref reader) => reader.ReadString(),
                            static (ref reader) => reader.ReadVariant()
                        )
                )
        );
    }

    [Benchmark]
    public DBusMessage WriteAndValidate() => _reply.WithBody(_body[0]);

    private static Dictionary<TKey, TValue> ReadMap<TKey, TValue>(
        ref DBusReader reader,
        ReadOnlySpan<byte> entry,
        Read<TKey> key,
        Read<TValue> value
    )
        where TKey : notnull
    {
        int count = reader.BeginArray(entry, out DBusArrayScope scope);
        var map = new Dictionary<TKey, TValue>(count);
        while (count-- > 0)
        {
            reader.BeginStruct();
            map[key(ref reader)] = value(ref reader);
            reader.EndStruct();
        }

        reader.EndArray(scope);
        return map;
    }

    private delegate T Read<T>(ref DBusReader reader);
}
