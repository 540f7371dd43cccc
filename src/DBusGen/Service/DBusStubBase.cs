using System.ComponentModel;
using DBusGen.CompilerServices;
using PropertyDescriptor = DBusGen.CompilerServices.PropertyDescriptor;

namespace DBusGen;

/// <summary>The base of generated stubs, which put an object's interface on the bus. One stub may be exported in several places.</summary>
public abstract class DBusStubBase
{
    private readonly INotifyPropertyChanged? _notifier;
    private readonly StubRegistrations _registrations;
    private PropertyAnnouncer? _announcer;

    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected DBusStubBase(object target, Contract contract, string[] introspection)
    {
        ArgumentNullException.ThrowIfNull(target);
        Target = target;
        Contract = contract;
        Introspection = introspection;
        _notifier = target as INotifyPropertyChanged;
        _registrations = new StubRegistrations(this);
    }

    internal object Target { get; }

    internal Contract Contract { get; }

    internal string[] Introspection { get; }

    internal Registration[] Registrations => _registrations.All;

    internal DBusConnection[] Connections => _registrations.Connections;

    internal bool RaisesChanges => _notifier is not null && Contract.Properties.Length > 0;

    internal PropertyAnnouncer Announcer =>
        _announcer ?? Interlocked.CompareExchange(ref _announcer, new PropertyAnnouncer(this), null) ?? _announcer;

    internal PropertyAnnouncer? AnnouncerIfAny => _announcer;

    internal void Call(int method, IncomingCall request) => Invoke(method, request);

    internal ValueTask<Variant> GetValueAsync(int index, DBusCallContext context)
    {
        try
        {
            return ReadProperty(index, context);
        }
        catch (ArgumentException error) when (Contract.Errors?.GetErrorName(error) is null)
        {
            throw Contract.Properties[index].CannotBeSent(error);
        }
    }

    /// <summary>Reads a property that is not async, and writes it as a variant. Returns false if it is absent.</summary>
    internal bool WriteValue(int index, DBusWriter writer)
    {
        PropertyDescriptor property = Contract.Properties[index];
        try
        {
            writer.BeginVariant(property.Type);
            bool isPresent = EncodeProperty(index, writer);
            writer.EndVariant();
            return isPresent;
        }
        catch (ArgumentException error) when (Contract.Errors?.GetErrorName(error) is null)
        {
            throw property.CannotBeSent(error);
        }
    }

    /// <summary>Reads and encodes a property that is not async. If that fails, the result holds no value.</summary>
    internal EncodedProperty TryReadNow(int index, out Exception? failure)
    {
        using var encoder = new PropertyEncoder();
        return encoder.Finish(encoder.TryAdd(this, index, out failure), Contract.Properties[index].Type);
    }

    internal ValueTask SetValueAsync(int index, Variant value, DBusCallContext context) => WriteProperty(index, value, context);

    internal void AddRegistration(Registration registration) => _registrations.Add(registration);

    internal void RemoveRegistration(Registration registration) => _registrations.Remove(registration);

    /// <summary>Runs the target's event accessors, which are user code.</summary>
    internal void Attach()
    {
        _notifier?.PropertyChanged += Announcer.OnPropertyChanged;
        AttachSignals();
    }

    /// <inheritdoc cref="Attach"/>
    internal void Detach()
    {
        _notifier?.PropertyChanged -= Announcer.OnPropertyChanged;
        DetachSignals();
    }

    /// <summary>For generated code: runs the contract's method of that index.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected virtual void Invoke(int method, IncomingCall request) => throw new ArgumentOutOfRangeException(nameof(method));

    /// <summary>For generated code: writes the value of a property that is not async, or returns false if it is absent.</summary>
    /// <remarks>Stubs from earlier generators do not override this, and give every value as a variant.</remarks>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected virtual bool EncodeProperty(int index, DBusWriter writer)
    {
        ValueTask<Variant> read = ReadProperty(index, default);
        if (!read.IsCompleted)
        {
            throw new InvalidOperationException("A property that is not async did not complete.");
        }

        writer.WriteValue(read.Result);
        return true;
    }

    /// <summary>For generated code: reads the contract's property of that index.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected virtual ValueTask<Variant> ReadProperty(int index, DBusCallContext context) =>
        throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>For generated code: writes the contract's property of that index.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected virtual ValueTask WriteProperty(int index, Variant value, DBusCallContext context) =>
        throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>For generated code: subscribes to the target's events, at the first export.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected virtual void AttachSignals() { }

    /// <summary>For generated code: unsubscribes from the target's events, after the last export.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected virtual void DetachSignals() { }

    /// <summary>For generated code: emits a signal with no argument wherever this stub is exported.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected void Emit(SignalDescriptor signal, string? destination) => Emit<object?>(signal, destination, null, static (_, _) => { });

    /// <summary>For generated code: emits a signal wherever this stub is exported.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected void Emit<T>(SignalDescriptor signal, string? destination, T value, WriteValue<T> write)
    {
        foreach (Registration registration in Registrations)
        {
            byte[] objectFields = destination is null
                ? registration.ObjectFields
                : HeaderFields.ForObject(DBusNames.RequireBusName(destination), registration.Path);
            Outbox outbox = registration.Export.Host.Outbox;
            outbox.Forwarded.ReadThoseOfThisThread();
            OutgoingMessage message = Outbox.BeginSignal(signal, objectFields);
            try
            {
                write(message.Writer, value);
                if (Pacing.Wait(registration) is { } noRoom)
                {
                    outbox.ReportUnsent(signal, noRoom);
                }
                else
                {
                    outbox.Emit(registration.Export, signal, ref message);
                }
            }
            finally
            {
                message.Dispose();
            }
        }
    }
}
