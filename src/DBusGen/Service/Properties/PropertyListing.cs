using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// The readable properties of some stubs, on their way into a <c>GetAll</c> reply or an object manager's message. One that cannot be read
/// or sent is reported and left out.
/// </summary>
/// <param name="host">The service side of the connection.</param>
/// <param name="registrations">The stubs. Those of one object stay together.</param>
/// <param name="interfaceName">The interface to list; empty for all.</param>
internal sealed class PropertyListing(ObjectHost host, Registration[] registrations, string interfaceName)
{
    private readonly Part[] _parts = CreateParts(registrations, interfaceName);

    /// <summary>What was announced while the values were being read. The outbox's lock guards it.</summary>
    private Dictionary<Registration, EncodedProperty?[]>? _announced;

    /// <summary>
    /// True for <c>InterfacesAdded</c>, which leaves out a property that was invalidated while it was being read. A reply may keep the
    /// older value, since the client knows that the invalidation came after its request.
    /// </summary>
    public bool IsAnnouncement { get; init; }

    /// <summary>Authorizes and reads the properties, then answers the call with them. It starts in the call lane.</summary>
    public void Answer(IncomingCall call, WriteValue<PropertyListing> write)
    {
        if (Array.Exists(registrations, static registration => registration.Export.Authorize is not null))
        {
            AnswerWhatIsAllowed(call, call.Context, write);
        }
        else
        {
            _ = ReadAndAnswerAsync(call, call.Context, write);
        }
    }

    /// <summary>Reads the properties whose getters take no time.</summary>
    public void ReadReady() => Array.ForEach(_parts, ReadReady);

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

    /// <summary>Writes <c>a{sv}</c>. Of properties with one name in several interfaces, the first counts.</summary>
    public void WriteProperties(DBusWriter writer)
    {
        // Every stub was unexported meanwhile. Answer UnknownObject, since an empty list would imply that the object still exists.
        if (_parts.Length > 0 && Array.TrueForAll(_parts, static part => part.Registration.Export.IsDisposed))
        {
            throw IncomingCall.UnknownObject(_parts[0].Registration.Path);
        }

        HashSet<string>? written = interfaceName.Length == 0 ? [] : null;
        DBusArrayScope scope = writer.BeginArray(DBusType.DictEntry);
        foreach (Part part in _parts)
        {
            WriteEntries(writer, part, interfaceName, written);
        }

        writer.EndArray(scope);
    }

    /// <summary>Writes <c>a{sa{sv}}</c>, for a listing of one object.</summary>
    public void WriteInterfaces(DBusWriter writer) => WriteInterfaces(writer, _parts);

    /// <summary>
    /// Writes <c>a{oa{sa{sv}}}</c>. An object that went while its properties were read has already been announced as gone.
    /// </summary>
    public void WriteObjects(DBusWriter writer)
    {
        ReadOnlySpan<Part> rest = Array.FindAll(_parts, static part => !part.Registration.Export.IsDisposed);
        DBusArrayScope scope = writer.BeginArray(DBusType.DictEntry);
        while (!rest.IsEmpty)
        {
            ObjectPath path = rest[0].Registration.Path;
            int count = 1;
            while (count < rest.Length && rest[count].Registration.Path == path)
            {
                count++;
            }

            writer.BeginStruct();
            writer.WriteObjectPath(path);
            WriteInterfaces(writer, rest[..count]);
            writer.EndStruct();
            rest = rest[count..];
        }

        writer.EndArray(scope);
    }

    private static Part[] CreateParts(Registration[] registrations, string interfaceName)
    {
        var parts = new Part[registrations.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i] = new Part(registrations[i], interfaceName);
        }

        return parts;
    }

    private static bool Includes(Part part, int index) => part.IsWanted[index] && !part.Registration.Export.IsDisposed;

    private void AnswerWhatIsAllowed(IncomingCall call, DBusCallContext context, WriteValue<PropertyListing> write)
    {
        Task deciding = DropDeniedAsync(context with { Origin = new ListingOrigin(call.Link) });
        host.Authorizations.RunAfter(call, deciding, allowed => _ = ReadAndAnswerAsync(allowed, context, write));
    }

    private async Task DropDeniedAsync(DBusCallContext context)
    {
        foreach (Part part in Array.FindAll(_parts, static part => part.Registration.Export.Authorize is not null))
        {
            for (int i = 0; i < part.Values.Length; i++)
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
                    part.IsWanted[i] = await decision.ConfigureAwait(false);
                    await host.Connection.Intake.Lane.SwitchTo(when: leavesLane);
                }
            }
        }
    }

    private async Task ReadAndAnswerAsync(IncomingCall call, DBusCallContext context, WriteValue<PropertyListing> write)
    {
        try
        {
            // Each getter runs in its own export's lane. 'current' is the lane that we are in, or null once an await has left it.
            Lane? current = host.Connection.Intake.Lane;
            foreach (Part part in _parts)
            {
                Lane lane = part.Registration.Export.Lane;
                for (int i = 0; i < part.Values.Length; i++)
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
            host.Outbox.BeginListing(this);
            foreach (Part part in _parts)
            {
                await part.Registration.Export.Lane.SwitchTo(when: current != part.Registration.Export.Lane);
                current = part.Registration.Export.Lane;
                ReadReady(part);
            }

            call.ReturnUnder(host.Outbox.Gate, this, write);
        }
        catch (InvalidOperationException refusal)
        {
            call.Fail(refusal);
        }
        finally
        {
            host.Outbox.EndListing(this);
        }
    }

    private void ReadReady(Part part)
    {
        using var encoder = new PropertyEncoder();
        for (int i = 0; i < part.Values.Length; i++)
        {
            if (Includes(part, i) && !part.Properties[i].IsAsync)
            {
                part.Values[i] = encoder.TryAdd(part.Registration.Stub, i, out Exception? failure);
                if (failure is not null)
                {
                    ReportLeftOut(part, i, failure);
                }
            }
        }

        encoder.Finish(part.Values);
        part.Registration.Stub.AnnouncerIfAny?.OnListed(part.Values);
    }

    private async Task ReadSlowAsync(Part part, int index, DBusCallContext context)
    {
        try
        {
            Variant value = await part.Registration.Stub.GetValueAsync(index, context).ConfigureAwait(false);
            part.Values[index] = PropertyEncoder.Encode(part.Properties[index], value);
        }
        catch (Exception error)
        {
            if (error is not OperationCanceledException || !context.CancellationToken.IsCancellationRequested)
            {
                ReportLeftOut(part, index, error);
            }
        }
    }

    private void WriteInterfaces(DBusWriter writer, ReadOnlySpan<Part> parts)
    {
        DBusArrayScope interfaces = writer.BeginArray(DBusType.DictEntry);
        foreach (Part part in parts)
        {
            foreach (string name in part.Registration.Stub.Contract.Interfaces)
            {
                writer.BeginStruct();
                writer.WriteString(name);
                DBusArrayScope properties = writer.BeginArray(DBusType.DictEntry);
                WriteEntries(writer, part, name, null);
                writer.EndArray(properties);
                writer.EndStruct();
            }
        }

        writer.EndArray(interfaces);
    }

    private void WriteEntries(DBusWriter writer, Part part, string ofInterface, HashSet<string>? written)
    {
        bool isOnlyInterface = ofInterface.Length == 0 || part.Registration.Stub.Contract.Interfaces.Length == 1;
        EncodedProperty?[]? announced = _announced?.GetValueOrDefault(part.Registration);
        for (int i = 0; i < part.Values.Length; i++)
        {
            PropertyDescriptor property = part.Properties[i];
            EncodedProperty value = announced?[i] is { } newer && (newer.HasValue || IsAnnouncement) ? newer : part.Values[i];
            bool isWanted = Includes(part, i) && (isOnlyInterface || property.Interface == ofInterface);
            bool isListed = isWanted && value.HasValue && written?.Add(property.Name) != false;
            if (isListed && value.TryWrite(writer, property, host.Connection.Link.Sender) is { } failure)
            {
                ReportLeftOut(part, i, failure);
            }
        }
    }

    private void ReportLeftOut(Part part, int index, Exception failure)
    {
        PropertyDescriptor property = part.Properties[index];
        host.Connection.Errors.Report(
            $"The property {property.Interface}.{property.Name} of {part.Registration.Path} was left out.",
            failure
        );
    }

    private sealed class Part
    {
        public Part(Registration registration, string interfaceName)
        {
            Registration = registration;
            Properties = registration.Stub.Contract.Properties;
            Values = new EncodedProperty[Properties.Length];
            IsWanted = new bool[Properties.Length];
            bool wantsAll = interfaceName.Length == 0 || registration.Stub.Contract.Interfaces.Length == 1;
            for (int i = 0; i < Properties.Length; i++)
            {
                IsWanted[i] = Properties[i].CanRead && (wantsAll || Properties[i].Interface == interfaceName);
            }
        }

        public Registration Registration { get; }

        public PropertyDescriptor[] Properties { get; }

        public EncodedProperty[] Values { get; }

        /// <summary>Which properties were asked for, and have not been denied.</summary>
        public bool[] IsWanted { get; }
    }
}
