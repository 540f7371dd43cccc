using System.Diagnostics.CodeAnalysis;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// The readable properties of some stubs, on their way into a <c>GetAll</c> reply or an object manager's message. One that cannot be read
/// or sent is reported and left out.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "End disposes them, when the call is answered."
)]
internal sealed partial class PropertyListing
{
    private readonly ObjectHost _host;
    private readonly string _interfaceName;
    private readonly PooledList<Part> _parts;

    /// <summary>The values of all the parts, one part after another.</summary>
    private readonly PooledList<EncodedProperty> _values = new();
    private ListingMemory _memory;

    /// <summary>For each of the values, whether the caller may not read it. It is null if no hook has been asked.</summary>
    private bool[]? _isDenied;

    /// <summary>What was announced while the values were being read. The outbox's lock guards it.</summary>
    private Dictionary<Registration, EncodedProperty?[]>? _announced;

    /// <param name="host">The service side of the connection.</param>
    /// <param name="registrations">The stubs. Those of one object stay together.</param>
    /// <param name="interfaceName">The interface to list; empty for all.</param>
    public PropertyListing(ObjectHost host, ReadOnlySpan<Registration> registrations, string interfaceName)
    {
        _host = host;
        _interfaceName = interfaceName;
        _parts = new PooledList<Part>(registrations.Length);
        int valueCount = 0;
        foreach (Registration registration in registrations)
        {
            _parts.Add(new Part(registration, valueCount));
            valueCount += registration.Stub.Contract.Properties.Length;
        }

        _values.Extend(valueCount).Clear();
    }

    /// <summary>
    /// True for <c>InterfacesAdded</c>, which leaves out a property that was invalidated while it was being read. A reply may keep the
    /// older value, since the client knows that the invalidation came after its request.
    /// </summary>
    public bool IsAnnouncement { get; init; }

    /// <summary>Authorizes and reads the properties, then answers the call with them. It starts in the call lane.</summary>
    public void Answer(IncomingCall call, WriteValue<PropertyListing> write)
    {
        if (CountParts(static export => export.Authorize is not null) > 0)
        {
            AnswerWhatIsAllowed(call, call.Context, write);
        }
        else
        {
            _ = ReadAndAnswerAsync(call, call.Context, write);
        }
    }

    /// <summary>Reads the properties whose getters take no time.</summary>
    public void ReadReady()
    {
        foreach (Part part in _parts.Items)
        {
            ReadReady(part);
        }
    }

    /// <summary>Stops learning of changes, and gives the values' memory back. Call it once, when they have been written.</summary>
    public void End()
    {
        _host.Outbox.EndListing(this);
        _memory.Release();
        _values.Dispose();
        _parts.Dispose();
    }

    public void Supersede(Registration registration, int index, EncodedProperty value)
    {
        _announced ??= [];
        if (!_announced.TryGetValue(registration, out EncodedProperty?[]? values))
        {
            values = new EncodedProperty?[registration.Stub.Contract.Properties.Length];
            _announced.Add(registration, values);
        }

        values[index] = value;
    }

    private int CountParts(Predicate<Export> counts)
    {
        int count = 0;
        foreach (Part part in _parts.Items)
        {
            count += counts(part.Registration.Export) ? 1 : 0;
        }

        return count;
    }

    private Span<EncodedProperty> ValuesOf(Part part) => _values.Items.Slice(part.FirstValue, part.Properties.Length);

    /// <summary>Whether a property was asked for, has not been denied, and is still there.</summary>
    private bool Includes(Part part, int index)
    {
        PropertyDescriptor property = part.Properties[index];
        bool wantsAll = _interfaceName.Length == 0 || part.Registration.Stub.Contract.Interfaces.Length == 1;
        return property.CanRead
            && (wantsAll || property.Interface == _interfaceName)
            && _isDenied?[part.FirstValue + index] != true
            && !part.Registration.Export.IsDisposed;
    }

    private void AnswerWhatIsAllowed(IncomingCall call, DBusCallContext context, WriteValue<PropertyListing> write)
    {
        Task deciding = DropDeniedAsync(context with { Origin = new ListingOrigin(call.Link) });
        _host.Authorizations.RunAfter(call, deciding, allowed => _ = ReadAndAnswerAsync(allowed, context, write));
    }

    private async Task DropDeniedAsync(DBusCallContext context)
    {
        _isDenied = new bool[_values.Count];
        foreach (Part part in Array.FindAll(_parts.Items.ToArray(), static part => part.Registration.Export.Authorize is not null))
        {
            for (int i = 0; i < part.Properties.Length; i++)
            {
                if (Includes(part, i))
                {
                    PropertyDescriptor property = part.Properties[i];
                    ValueTask<bool> decision = AuthorizationQueue.AskAsync(
                        part.Registration,
                        DBusAccessKind.GetProperty,
                        property.Interface,
                        property.Name,
                        context,
                        isListing: true
                    );
                    bool leavesLane = !decision.IsCompleted;
                    _isDenied[part.FirstValue + i] = !await decision.ConfigureAwait(false);
                    await _host.Connection.Intake.Lane.SwitchTo(when: leavesLane);
                }
            }
        }
    }

    private async Task ReadAndAnswerAsync(IncomingCall call, DBusCallContext context, WriteValue<PropertyListing> write)
    {
        try
        {
            // Each getter runs in its own export's lane. 'current' is the lane that we are in, or null once an await has left it.
            Lane? current = _host.Connection.Intake.Lane;
            for (int next = 0; next < _parts.Count; next++)
            {
                Part part = _parts[next];
                Lane lane = part.Registration.Export.Lane;
                for (int i = 0; i < part.Properties.Length; i++)
                {
                    if (part.Properties[i].IsAsync && Includes(part, i))
                    {
                        await lane.SwitchTo(when: current != lane);
                        Task read = ReadSlowAsync(part, i, context with { Path = part.Registration.Path });
                        current = read.IsCompleted ? lane : null;
                        await read.ConfigureAwait(false);
                    }
                }
            }

            // The plain getters come last, so that their values are no older than need be.
            _host.Outbox.BeginListing(this);
            for (int next = 0; next < _parts.Count; next++)
            {
                Part part = _parts[next];
                await part.Registration.Export.Lane.SwitchTo(when: current != part.Registration.Export.Lane);
                current = part.Registration.Export.Lane;
                ReadReady(part);
            }

            call.ReturnUnder(_host.Outbox.Gate, this, write);
        }
        catch (InvalidOperationException refusal)
        {
            call.Fail(refusal);
        }
        finally
        {
            End();
        }
    }

    private void ReadReady(Part part)
    {
        using var encoder = new PropertyEncoder();
        Span<EncodedProperty> values = ValuesOf(part);
        for (int i = 0; i < part.Properties.Length; i++)
        {
            if (Includes(part, i) && !part.Properties[i].IsAsync)
            {
                values[i] = encoder.TryAdd(part.Registration.Stub, i, out Exception? failure);
                if (failure is not null)
                {
                    ReportLeftOut(part, i, failure);
                }
            }
        }

        encoder.Finish(values, ref _memory);
        part.Registration.Stub.AnnouncerIfAny?.OnListed(values);
    }

    private async Task ReadSlowAsync(Part part, int index, DBusCallContext context)
    {
        try
        {
            Variant value = await part.Registration.Stub.GetValueAsync(index, context).ConfigureAwait(false);
            _values[part.FirstValue + index] = PropertyEncoder.Encode(part.Properties[index], value);
        }
        catch (Exception error)
        {
            if (error is not OperationCanceledException || !context.CancellationToken.IsCancellationRequested)
            {
                ReportLeftOut(part, index, error);
            }
        }
    }

    private void ReportLeftOut(Part part, int index, Exception failure)
    {
        PropertyDescriptor property = part.Properties[index];
        _host.Connection.Errors.Report(
            $"The property {property.Interface}.{property.Name} of {part.Registration.Path} was left out.",
            failure
        );
    }

    private readonly struct Part(Registration registration, int firstValue)
    {
        public Registration Registration => registration;

        public PropertyDescriptor[] Properties { get; } = registration.Stub.Contract.Properties;

        /// <summary>Where its values begin among the listing's.</summary>
        public int FirstValue => firstValue;
    }
}
