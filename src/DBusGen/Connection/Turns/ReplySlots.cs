using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// The calls for which the bus awaits a reply on our behalf. It keeps a call's slot until the service answers or leaves, even after the
/// caller has given up. The turns' lock guards it.
/// </summary>
internal sealed class ReplySlots
{
    // A table that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 4096;

    private readonly Dictionary<long, string> _destinations = [];
    private readonly Dictionary<string, int> _counts = [];
    private readonly HashSet<string> _running = [];

    public int Count => _destinations.Count;

    public void Take(uint serial, string destination)
    {
        if (_destinations.TryAdd(serial, destination))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_counts, destination, out _)++;
        }
    }

    /// <param name="serial">The call's serial.</param>
    /// <param name="byBus">The bus answered, as it does when the service has gone.</param>
    public bool TryFree(uint serial, bool byBus)
    {
        if (!_destinations.Remove(serial, out string? destination))
        {
            return false;
        }

        bool wasLast = --CollectionsMarshal.GetValueRefOrNullRef(_counts, destination) == 0;
        if (wasLast)
        {
            _counts.Remove(destination);
        }

        if (_running.Count > 0 && (wasLast || byBus))
        {
            _running.Remove(destination);
        }

        if (_destinations.Count == 0 && _destinations.Capacity > KeptCapacity)
        {
            _destinations.TrimExcess();
            _running.Clear();
        }

        return true;
    }

    public void NoteRunning(string destination) => _running.Add(destination);

    public bool HasCallTo(string destination) => _counts.ContainsKey(destination);

    public bool IsRunning(string destination) => StandardNames.IsFixed(destination) || _running.Contains(destination);

    /// <summary>Finds a service that has calls, and that is not known to be running.</summary>
    public string? FindUnconfirmed()
    {
        foreach (string destination in _counts.Keys)
        {
            if (!IsRunning(destination))
            {
                return destination;
            }
        }

        return null;
    }

    /// <summary>Names the service with the most slots, as in "120 of them to org.example.Slow".</summary>
    public string DescribeLargestHolder()
    {
        KeyValuePair<string, int> largest = default;
        foreach (KeyValuePair<string, int> holder in _counts)
        {
            largest = holder.Value > largest.Value ? holder : largest;
        }

        return $"{largest.Value} of them to {largest.Key}";
    }

    public bool HasAny(Func<long, bool> isAwaited)
    {
        foreach (long serial in _destinations.Keys)
        {
            if (isAwaited(serial))
            {
                return true;
            }
        }

        return false;
    }
}
