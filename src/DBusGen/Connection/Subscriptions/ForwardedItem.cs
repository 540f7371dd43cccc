namespace DBusGen;

/// <summary>One subscription's item in another's queue. It is decoded only when it is read, since that runs user code.</summary>
internal sealed class ForwardedItem<T>(object item, Func<object, T> decode) : IQueued
{
    public int Weight => (item as IQueued)?.Weight ?? 0;

    public T Decode() => decode(item);

    public void Retain() => (item as IQueued)?.Retain();

    public void Release() => (item as IQueued)?.Release();
}
