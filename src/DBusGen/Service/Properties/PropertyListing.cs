using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The readable properties of one stub, on their way into a <c>GetAll</c> reply or an object manager's message.</summary>
internal sealed class PropertyListing
{
    private readonly PropertyDescriptor[] _properties;
    private readonly bool[] _included;
    private readonly Variant[] _values;

    /// <param name="registration">The stub.</param>
    /// <param name="interfaceName">The interface to list; empty for all.</param>
    public PropertyListing(Registration registration, string interfaceName)
    {
        Registration = registration;
        _properties = registration.Stub.Contract.Properties;
        _included = Array.ConvertAll(_properties, property =>
            property.CanRead && (interfaceName.Length == 0 || property.Interface == interfaceName)
        );
        _values = new Variant[_properties.Length];
    }

    public Registration Registration { get; }

    /// <summary>Authorizes and reads the listings, then answers the call with them.</summary>
    /// <param name="call">The call.</param>
    /// <param name="listings">What to read.</param>
    /// <param name="skipFailures">Reports and leaves out a getter that throws, so that one object cannot hide all the others.</param>
    /// <param name="write">Writes the reply.</param>
    public static void Answer(IncomingCall call, List<PropertyListing> listings, bool skipFailures, WriteValue<List<PropertyListing>> write)
    {
        DBusCallContext context = call.Context;
        if (listings.Find(static listing => listing.Registration.Export.Authorize is not null) is { } guarded)
        {
            guarded.Registration.Export.Host.Authorizations.RunAfter(call, DropDeniedAsync(listings, context, skipFailures), Read);
        }
        else
        {
            Read(call);
        }

        void Read(IncomingCall call) => call.Await(ReadAsync(listings, context, skipFailures), write);
    }

    /// <summary>Reads the properties whose getters take no time.</summary>
    public void ReadReady(DBusCallContext context, bool skipFailures)
    {
        for (int i = 0; i < _properties.Length; i++)
        {
            try
            {
                if (_included[i] && !_properties[i].IsAsync)
                {
                    _values[i] = Registration.Stub.GetReadyValue(i, context with { Path = Registration.Path });
                }
            }
            catch (Exception error) when (skipFailures)
            {
                ReportSkipped(i, error);
            }
        }
    }

    public void AddTo(Func<string, Dictionary<string, Variant>> valuesOfInterface)
    {
        for (int i = 0; i < _properties.Length; i++)
        {
            if (_values[i].Type != DBusType.Invalid)
            {
                valuesOfInterface(_properties[i].Interface).TryAdd(_properties[i].Name, _values[i]);
            }
        }
    }

    public void AddByInterface(Dictionary<string, Dictionary<string, Variant>> interfaces)
    {
        Array.ForEach(Registration.Stub.Contract.Interfaces, name => interfaces[name] = []);
        AddTo(name => interfaces[name]);
    }

    private static async Task DropDeniedAsync(List<PropertyListing> listings, DBusCallContext context, bool allowEmpty)
    {
        (bool anyDenied, bool anyLeft) = (false, false);
        foreach (PropertyListing listing in listings)
        {
            for (int i = 0; i < listing._properties.Length; i++)
            {
                if (listing._included[i] && listing.Registration.Export.Authorize is not null)
                {
                    PropertyDescriptor property = listing._properties[i];
                    listing._included[i] = await AuthorizationQueue
                        .AskAsync(listing.Registration, DBusAccessKind.GetProperty, property.Interface, property.Name, context)
                        .ConfigureAwait(false);
                    anyDenied |= !listing._included[i];
                }

                anyLeft |= listing._included[i];
            }
        }

        if (anyDenied && !anyLeft && !allowEmpty)
        {
            throw new DBusException(DBusErrors.AccessDenied, "Access to these properties is denied.");
        }
    }

    private static async Task<List<PropertyListing>> ReadAsync(List<PropertyListing> listings, DBusCallContext context, bool skipFailures)
    {
        foreach (PropertyListing listing in listings)
        {
            for (int i = 0; i < listing._properties.Length; i++)
            {
                try
                {
                    if (listing._included[i] && listing._properties[i].IsAsync)
                    {
                        listing._values[i] = await listing
                            .Registration.Stub.GetValueAsync(i, context with { Path = listing.Registration.Path })
                            .ConfigureAwait(false);
                    }
                }
                catch (Exception error) when (skipFailures)
                {
                    listing.ReportSkipped(i, error);
                }
            }
        }

        // Last, so that the reply does not take back a change that was announced during those awaits.
        listings.ForEach(listing => listing.ReadReady(context, skipFailures));
        return listings;
    }

    private void ReportSkipped(int index, Exception error) =>
        Registration.Export.Host.Connection.Errors.Report(
            $"The property {_properties[index].Interface}.{_properties[index].Name} of {Registration.Path} was left out.",
            error
        );
}
