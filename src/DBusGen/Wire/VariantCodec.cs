using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// How a type other than a basic one goes into a variant. Generated code supplies it, when its assembly is loaded, for each type that
/// the assembly's calls name.
/// </summary>
/// <param name="Signature">The type's signature.</param>
/// <param name="Converters">Names the converters that the assembly, and not the type, has chosen.</param>
/// <param name="Read">Reads a value.</param>
/// <param name="Write">Writes a value.</param>
internal sealed record VariantCodec<T>(string Signature, string Converters, ReadValue<T> Read, WriteValue<T> Write)
{
    private static VariantCodec<T>? _known;
    private static volatile bool _isDisputed;

    public static VariantCodec<T> Find()
    {
        if (_isDisputed)
        {
            throw new NotSupportedException(
                $"Two assemblies put {typeof(T)} into variants through different converters. Use one converter in both, or convert the value yourself."
            );
        }

        return _known
            ?? throw new NotSupportedException(
                $"No code was generated to put {typeof(T)} into a variant, or to take it out. The generator writes it for each C# call that names a type, but not for a type parameter. "
                    + "Call Variant.Create or Get where the type is known, and pass the Variant. If this call does name the type, see the build's DBUS029. "
                    + "In F# and Visual Basic, which have no generator, use Variant.CreateArray, CreateDictionary and CreateStruct, and GetArray, GetDictionary and the indexer."
            );
    }

    public void Register()
    {
        VariantCodec<T> first = Interlocked.CompareExchange(ref _known, this, null) ?? this;
        if (first.Converters != Converters)
        {
            _isDisputed = true;
        }
    }
}
