using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>An object's properties at one moment, not yet decoded.</summary>
/// <param name="Proxy">The object.</param>
/// <param name="Values">One for each property of the proxy's contract. The array is never changed.</param>
/// <param name="Changed">The indexes of those that the last change was about.</param>
internal sealed record RawSnapshot(DBusProxyBase Proxy, PropertyValue[] Values, int[] Changed) : IQueued
{
    /// <summary>Values of one message share its bytes, and the unchanged ones are shared with the snapshot before.</summary>
    public int Weight { get; } = FindHeaviest(Values, Changed);

    public T Decode<T>()
        where T : class, IDBusSnapshot<T> => T.Create(new PropertyBag(Proxy, Values));

    public string[] ListChangedNames() => Array.ConvertAll(Changed, index => Proxy.Remote.Contract.Properties[index].ClrName);

    public void Retain() { }

    public void Release() { }

    private static int FindHeaviest(PropertyValue[] values, int[] indexes)
    {
        int heaviest = 0;
        foreach (int index in indexes)
        {
            heaviest = Math.Max(heaviest, values[index].Weight);
        }

        return heaviest;
    }
}
