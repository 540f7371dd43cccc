using System.ComponentModel;

namespace DBusGen.Interop.Tests.Histories;

/// <summary>Something that follows the service. It notes each value that it shows, and says how it differs from the service.</summary>
internal abstract class Observer(DBusConnection client, Findings findings) : IDisposable
{
    private readonly Dictionary<string, long> _highest = [];
    private readonly List<WeakReference> _proxies = [];

    /// <summary>The proxies that it has used, none of which may outlive it.</summary>
    public WeakReference[] Proxies
    {
        get
        {
            lock (_proxies)
            {
                return [.. _proxies];
            }
        }
    }

    protected DBusConnection Client => client;

    /// <summary>Reads whatever it offers for reading.</summary>
    public virtual void Read() { }

    public abstract Task<string?> FindDifferenceAsync();

    public abstract void Dispose();

    protected GaugeProxy Track(GaugeProxy proxy)
    {
        lock (_proxies)
        {
            _proxies.Add(new WeakReference(proxy));
        }

        return proxy;
    }

    /// <summary>Checks that a value is not older than one that was shown before the reading began.</summary>
    protected void Show(string subject, Func<long?> read)
    {
        long floor;
        lock (_highest)
        {
            floor = _highest.GetValueOrDefault(subject);
        }

        long? value = read();
        if (value < floor)
        {
            findings.Add($"{GetType().Name} of {subject} went back from {floor} to {value}.");
        }

        lock (_highest)
        {
            _highest[subject] = Math.Max(_highest.GetValueOrDefault(subject), value ?? 0);
        }
    }

    /// <summary>The async getter always asks the service, so a cache has no say in it.</summary>
    protected static IEnumerable<string> CachedProperties => Gauges.Properties.Except(["Slow"]);

    /// <summary>Nothing is promised of a proxy that has lost its cache, or left its view.</summary>
    protected virtual bool IsFollowed(GaugeProxy proxy) => false;

    protected long? ReadCached(GaugeProxy proxy, string property)
    {
        long? value = null;
        Show($"{proxy.Path} {property}", () =>
        {
            value = Gauges.Read(proxy, property);
            return IsFollowed(proxy) ? value : null;
        });
        return value;
    }

    protected void ReadChanged(object? proxy, PropertyChangedEventArgs change)
    {
        if (CachedProperties.Contains(change.PropertyName))
        {
            ReadCached((GaugeProxy)proxy!, change.PropertyName!);
        }
    }

    protected async Task<string?> CompareCachedAsync(GaugeProxy proxy)
    {
        foreach (string property in CachedProperties)
        {
            long? held = await Gauges.GetAsync(client, proxy.Path, property);
            long? shown = ReadCached(proxy, property);
            if (shown != held && !(held is null && proxy.Path == Gauges.Unmanaged))
            {
                return $"{GetType().Name} of {proxy.Path} {property} shows {shown}, but the service holds {held}.";
            }
        }

        return null;
    }
}
