using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Encodes properties one after another into scratch memory, and then moves them all out together.</summary>
internal readonly ref struct PropertyEncoder()
{
    // The arrays and entries around a property in GetManagedObjects, which is the deepest place for one.
    private const int OuterDepth = 5;

    private readonly DBusWriter _writer = DBusWriter.Rent(WireLayout.NativeOrder);

    /// <summary>Encodes a value that has been read already. It throws if the value cannot be sent.</summary>
    public static EncodedProperty Encode(PropertyDescriptor property, Variant value)
    {
        if (property.IsOptional && value.Type == DBusType.Invalid)
        {
            return default;
        }

        using var encoder = new PropertyEncoder();
        int start = encoder.Begin(property);
        try
        {
            encoder._writer.WriteVariant(value);
        }
        catch (ArgumentException error)
        {
            throw property.CannotBeSent(error);
        }

        return value.HasHandles
            ? new EncodedProperty(value)
            : new EncodedProperty(encoder._writer.ToArray(), start, encoder._writer.Position);
    }

    /// <summary>
    /// Reads a property that is not async. The result holds no value if that fails, and is of use only once it is finished.
    /// </summary>
    public EncodedProperty TryAdd(DBusStubBase stub, int index, out Exception? failure)
    {
        DBusWriter.Mark mark = _writer.GetMark();
        failure = null;
        try
        {
            int start = Begin(stub.Contract.Properties[index]);
            int valueStart = _writer.Position;
            bool isPresent = stub.WriteValue(index, _writer);
            if (isPresent && _writer.HandleCount == 0)
            {
                return new EncodedProperty([], start, _writer.Position);
            }

            EncodedProperty other = isPresent ? new EncodedProperty(_writer.ReadBack(valueStart).ReadVariant()) : default;
            _writer.Rewind(mark);
            return other;
        }
        catch (Exception error)
        {
            _writer.Rewind(mark);
            failure = error;
            return default;
        }
    }

    /// <summary>Gives their bytes to those of the values that came from <see cref="TryAdd"/>.</summary>
    public void Finish(Span<EncodedProperty> values, ref ListingMemory memory)
    {
        byte[] bytes = memory.Store(_writer.Written, out int offset);
        foreach (ref EncodedProperty value in values)
        {
            value = value.WithBytesIfMissing(bytes, offset);
        }
    }

    /// <summary>Gives its bytes to the only value.</summary>
    public EncodedProperty Finish(EncodedProperty value, TypeNode type) =>
        value.HasValue && WireLayout.IsScalar(type.Type)
            ? new EncodedProperty(type, _writer.Written)
            : value.WithBytesIfMissing(_writer.ToArray(), 0);

    public void Dispose() => _writer.Recycle();

    private int Begin(PropertyDescriptor property)
    {
        _writer.AssumeDepth(OuterDepth + 1);
        _writer.Align(8);
        int start = _writer.Position;
        _writer.WriteBytes(property.EncodedName);
        return start;
    }
}
