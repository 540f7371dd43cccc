namespace DBusGen;

/// <summary>A little of version 0.1.0, under its identity, for a library to be built on.</summary>
public sealed class DBusConnection
{
    public bool CanPassHandles => throw new System.NotSupportedException();
}
