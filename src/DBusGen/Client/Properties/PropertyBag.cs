using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace DBusGen.CompilerServices;

/// <summary>
/// For generated code: the properties that a service listed. They are decoded straight from its replies, which the bag holds.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PropertyBag
{
    private readonly PropertyDescriptor[] _properties;

    /// <summary>The reply for each of the contract's interfaces.</summary>
    private readonly Frame?[] _replies = [];

    /// <summary>Where each of the contract's properties is in its interface's reply, or 0 if it was not listed.</summary>
    private readonly int[] _positions = [];

    /// <summary>For a snapshot from the mirror, which has no replies: the value of each of the contract's properties.</summary>
    private readonly PropertyValue[]? _values;

    /// <summary>
    /// Properties are usually listed, and asked for, in the order of their declaration. So each search starts after the last hit.
    /// </summary>
    private int _next;

    internal PropertyBag(DBusProxyBase proxy)
    {
        Proxy = proxy;
        _properties = proxy.Remote.Contract.Properties;
        _replies = new Frame?[proxy.Remote.Contract.Interfaces.Length];
        _positions = new int[_properties.Length];
    }

    internal PropertyBag(DBusProxyBase proxy, PropertyValue[] values)
    {
        Proxy = proxy;
        _properties = proxy.Remote.Contract.Properties;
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
        int index = _next < _properties.Length && _properties[_next] == property ? _next++ : Find(property.Interface, property.Utf8Name);
        try
        {
            return index >= 0 && TryDecode(index, read, out value);
        }
        catch (DBusException error)
        {
            Proxy.Connection.Errors.Report($"The property {property.Name} of {Proxy.Path} was left out.", error);
            return false;
        }
    }

    internal ValueTask<object?> LoadAsync(string interfaceName, DBusCallContext call)
    {
        using OutgoingCall request = Proxy.Remote.BeginCall(StandardMembers.GetAll, call, reply => Keep(reply, interfaceName));
        request.Writer.WriteString(interfaceName);
        return request.CallAsync(StandardShapes.SkipBody);
    }

    internal void Release()
    {
        Array.Clear(_positions);
        Array.ForEach(_replies, static reply => reply?.Release());
        Array.Clear(_replies);
    }

    private ref Frame? ReplyOf(string interfaceName) => ref _replies[Proxy.Remote.Contract.FindInterface(interfaceName)];

    private bool TryDecode<T>(int index, ReadValue<T> read, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (_values is not null)
        {
            value = _values[index].Decode(_properties[index], read);
            return !_values[index].IsAbsent;
        }

        if (_positions[index] == 0)
        {
            return false;
        }

        DBusReader reader = ReplyOf(_properties[index].Interface)!.OpenAt(_positions[index]);
        try
        {
            _properties[index].EnterValue(ref reader);
            value = read(ref reader);
            return true;
        }
        catch (DBusException)
        {
            reader.Handles?.Revoke();
            throw;
        }
    }

    /// <summary>Validates a reply, and notes where its values are.</summary>
    private void Keep(Frame reply, string interfaceName)
    {
        if (!RemoteObject.IsReturnOf(StandardMembers.GetAll, reply))
        {
            return;
        }

        reply.Retain();
        ReplyOf(interfaceName) = reply;
        DBusReader reader = reply.OpenBody();
        DBusArrayScope scope = reader.EnterArray(8);
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            ReadOnlySpan<byte> name = reader.ReadUncheckedText();
            if (Find(interfaceName, name) is >= 0 and var index)
            {
                // A name that equals one of ours is valid.
                _positions[index] = reader.Position;
            }
            else
            {
                reader.ValidateString(name);
            }

            reader.SkipVariant();
            reader.EndStruct();
        }

        reader.EndArray(scope);
        reader.ExpectEnd();
        _next = 0;
    }

    private int Find(string interfaceName, ReadOnlySpan<byte> name)
    {
        for (int tried = 0; tried < _properties.Length; tried++)
        {
            int index = _next + tried < _properties.Length ? _next + tried : _next + tried - _properties.Length;
            if (name.SequenceEqual(_properties[index].Utf8Name) && _properties[index].Interface == interfaceName)
            {
                _next = index + 1;
                return index;
            }
        }

        return -1;
    }
}
