using System.Collections.Concurrent;
using System.ComponentModel;

namespace DBusGen.Interop.Tests.Histories;

internal sealed class Gauge : IGauge, INotifyPropertyChanged
{
    private static long _lastValue;

    [ThreadStatic]
    private static bool _isRaising;

    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<string, long> _values = new();
    private readonly Findings _findings;
    private volatile int _handlerThread;
    private volatile LabelFault _labelFault;
    private int _slowFailures;

    public Gauge(Findings findings)
    {
        _findings = findings;
        Array.ForEach(Gauges.Properties, Advance);
    }

    public event PropertyChangedEventHandler? PropertyChanged;

    /// <summary>Makes getters linger after they have read, so that a change can overtake the value.</summary>
    public bool Lingers { get; set; }

    public long Plain
    {
        get => Read(nameof(Plain));
        set => Change(nameof(Plain));
    }

    public long Quiet => Read(nameof(Quiet));

    public long Hidden => Read(nameof(Hidden));

    public string Label =>
        _labelFault switch
        {
            LabelFault.Throws => throw new InvalidOperationException("The label is broken."),
            LabelFault.HoldsNul => "a\0b",
            LabelFault.HoldsHalfAPair => "\ud800",
            _ => $"{Read(nameof(Label))}",
        };

    public static long NextValue() => Interlocked.Increment(ref _lastValue);

    /// <summary>The value only says how long to take.</summary>
    public async Task SetQuietAsync(long value)
    {
        await Task.Delay(TimeSpan.FromMilliseconds(value % 4)).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        Advance(nameof(Quiet));
    }

    public async Task<long> GetSlowAsync()
    {
        long value = Read("Slow");
        await Task.Delay(Lingers ? 3 : 0).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        return Interlocked.Exchange(ref _slowFailures, 0) == 0 ? value : throw new DBusException(DBusErrors.Failed, "Not now.");
    }

    public async Task ChangeAsync(string property, bool awaitsFirst)
    {
        if (awaitsFirst)
        {
            await Task.Yield();
            Change(property);
            return;
        }

        _handlerThread = Environment.CurrentManagedThreadId;
        Change(property);
        Linger();
        Change(property);
        _handlerThread = 0;
    }

    public void Change(string property)
    {
        Advance(property);
        Raise(property);
    }

    public void SetLabelFault(LabelFault fault)
    {
        Advance(nameof(Label));
        _labelFault = fault;
        Raise(nameof(Label));
    }

    public void FailOneSlowRead()
    {
        Volatile.Write(ref _slowFailures, 1);
        Change("Slow");
    }

    private void Advance(string property)
    {
        lock (_gate)
        {
            _values[property] = NextValue();
        }
    }

    private void Raise(string property)
    {
        _isRaising = true;
        PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(property));
        _isRaising = false;
    }

    private long Read(string property)
    {
        int handlerThread = _handlerThread;
        if (handlerThread != 0 && handlerThread != Environment.CurrentManagedThreadId && !_isRaising)
        {
            _findings.Add($"The getter of {property} ran beside a handler.");
        }

        long value = _values[property];
        Linger();
        return value;
    }

    private void Linger() => Thread.Sleep(Lingers ? 1 : 0);
}

internal enum LabelFault
{
    None,
    Throws,
    HoldsNul,
    HoldsHalfAPair,
}
