namespace DBusGen;

/// <summary>An array that is being read or written. Pass it to <c>EndArray</c>.</summary>
public readonly struct DBusArrayScope
{
    internal DBusArrayScope(int lengthPosition, int boundary)
    {
        LengthPosition = lengthPosition;
        Boundary = boundary;
    }

    internal int LengthPosition { get; }

    /// <summary>Where the elements start when writing, and where they end when reading.</summary>
    internal int Boundary { get; }
}
