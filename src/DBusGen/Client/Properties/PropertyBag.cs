using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: the properties that a service listed.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PropertyBag
{
    private readonly Dictionary<string, Dictionary<string, Variant>> _values;

    internal PropertyBag(DBusProxyBase proxy, Dictionary<string, Dictionary<string, Variant>> values)
    {
        Proxy = proxy;
        _values = values;
    }

    /// <summary>The proxy that asked.</summary>
    public DBusProxyBase Proxy { get; }

    /// <summary>
    /// Decodes a property. One that another version of the service lacks counts as missing; one that does not decode is also reported.
    /// </summary>
    public bool TryGet<T>(PropertyDescriptor property, ReadValue<T> read, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (_values.GetValueOrDefault(property.Interface)?.TryGetValue(property.Name, out Variant listed) != true)
        {
            return false;
        }

        try
        {
            value = property.Decode(listed, read);
            return true;
        }
        catch (DBusException error)
        {
            Proxy.Connection.Errors.Report($"The property {property.Name} of {Proxy.Path} was left out.", error);
            return false;
        }
    }
}
