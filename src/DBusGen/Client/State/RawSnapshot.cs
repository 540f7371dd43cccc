using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>An object's properties at one moment, not yet decoded.</summary>
/// <param name="Proxy">The object.</param>
/// <param name="Values">One for each property of the proxy's contract. The array is never changed.</param>
/// <param name="Changed">The indexes of those that the last change was about.</param>
internal sealed record RawSnapshot(DBusProxyBase Proxy, PropertyValue[] Values, int[] Changed) : IQueued
{
    /// <summary>The values of a listing share their bytes, and the unchanged ones are shared with the snapshot before.</summary>
    public int Weight { get; } = Weigh(Values, Changed);

    public T Decode<T>()
        where T : class, IDBusSnapshot<T> => T.Create(new PropertyBag(Proxy, Values));

    public string[] ListChangedNames() => Array.ConvertAll(Changed, index => Proxy.Remote.Contract.Properties[index].ClrName);

    public void Retain() { }

    public void Release() { }

    private static int Weigh(PropertyValue[] values, int[] indexes)
    {
        int heaviest = 0;
        long total = 0;
        foreach (int index in indexes)
        {
            heaviest = Math.Max(heaviest, values[index].Weight);
            total += values[index].Size;
        }

        return (int)Math.Clamp(total, heaviest, int.MaxValue);
    }
}
