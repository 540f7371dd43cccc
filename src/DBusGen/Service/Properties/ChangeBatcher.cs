using System.Diagnostics.CodeAnalysis;
using DBusGen.CompilerServices;
using Interfaces = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;

namespace DBusGen;

/// <summary>
/// Gathers the property changes that a handler makes, so that they go out as one signal for each interface.
/// They are sent before any later reply or signal. A change made outside a handler goes out at once.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "A stopped timer holds nothing."
)]
internal sealed class ChangeBatcher(ObjectHost host)
{
    // A long-running handler's changes, such as its progress, are held no longer than this.
    private const int MaxDelayMilliseconds = 100;

    [ThreadStatic]
    private static ChangeBatcher? _handling;

    // Held while sending, so that a reply on another thread cannot overtake the signals.
    private readonly Lock _gate = new();
    private Dictionary<Registration, Interfaces> _pending = [];
    private Timer? _timer;
    private bool _timerSet;
    private volatile bool _hasPending;

    /// <summary>Marks this thread as running a handler, whatever object it changes.</summary>
    public HandlerScope EnterHandler()
    {
        var scope = new HandlerScope(_handling);
        _handling = this;
        return scope;
    }

    /// <summary>Notes a property's new value; no value means that it is invalidated.</summary>
    public void Record(Registration registration, PropertyDescriptor property, Variant value)
    {
        lock (_gate)
        {
            Interfaces interfaces = _pending.GetValueOrDefault(registration) ?? (_pending[registration] = []);
            (interfaces.GetValueOrDefault(property.Interface) ?? (interfaces[property.Interface] = []))[property.Name] = value;
            _hasPending = true;
            if (property.Signature.Contains('h'))
            {
                // Its owner may close the handle as soon as the announcement returns.
                Flush();
            }
        }
    }

    public void SendUnlessGathering(Export changed)
    {
        if (_handling != this && !changed.HasCallsInFlight)
        {
            Flush();
            return;
        }

        lock (_gate)
        {
            if (_hasPending && !_timerSet)
            {
                _timer ??= Timers.Create(static batcher => ((ChangeBatcher)batcher!).Flush(), this);
                _timerSet = _timer.Change(MaxDelayMilliseconds, Timeout.Infinite);
            }
        }
    }

    public void Flush()
    {
        if (!_hasPending)
        {
            return;
        }

        lock (_gate)
        {
            foreach ((Registration registration, Interfaces interfaces) in _pending)
            {
                foreach ((string name, Dictionary<string, Variant> values) in interfaces)
                {
                    Send(registration, name, values);
                }
            }

            if (_timerSet)
            {
                _timer!.Change(Timeout.Infinite, Timeout.Infinite);
            }

            (_pending, _timerSet, _hasPending) = ([], false, false);
        }
    }

    private void Send(Registration registration, string interfaceName, Dictionary<string, Variant> values)
    {
        List<string> invalidated = [];
        foreach ((string name, Variant value) in values)
        {
            if (value.Type == DBusType.Invalid)
            {
                invalidated.Add(name);
                values.Remove(name);
            }
        }

        try
        {
            host.Emit(StandardMembers.PropertiesChanged, registration.ObjectFields, values, (writer, changed) =>
            {
                writer.WriteString(interfaceName);
                StandardShapes.WriteProperties(writer, changed);
                StandardShapes.WriteNames(writer, invalidated);
            });
        }
        catch (Exception error)
        {
            host.Connection.Errors.Report($"The changes to {interfaceName} on {registration.Path} were not announced.", error);
        }
    }

    public readonly ref struct HandlerScope(ChangeBatcher? outer)
    {
        public void Dispose() => _handling = outer;
    }
}
