using System.Runtime.InteropServices;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The changes of one stub at one path that have yet to be sent. The outbox's lock guards it.</summary>
internal sealed class PendingChanges(Registration registration)
{
    // Up to this many changes, going through them is as quick as a table.
    private const int MaxSearched = 8;

    private Change[] _changes = [];
    private int _count;

    /// <summary>Once there have been more, where each property's change last was in the list, which may since have been cleared.</summary>
    private int[]? _places;

    public bool IsEmpty => _count == 0;

    private PropertyDescriptor[] Properties => registration.Stub.Contract.Properties;

    private DBusConnection Connection => registration.Export.Host.Connection;

    /// <summary>Only a handler's own later value may replace one that has not been sent.</summary>
    public bool CanTake(int property, long step)
    {
        int index = IndexOf(property);
        return index < 0 || (step != HandlerRun.None && _changes[index].Step == step);
    }

    public void Set(int property, EncodedProperty value, long step)
    {
        int index = IndexOf(property);
        if (index < 0)
        {
            if (_count == _changes.Length)
            {
                Grow();
            }

            index = _count++;
            _places?[property] = index;
        }

        _changes[index] = new Change(property, value, step);
    }

    public void Clear()
    {
        Array.Clear(_changes, 0, _count);
        _count = 0;
    }

    /// <summary>Sends one signal for each interface, and forgets the changes. It reports a failure instead of throwing.</summary>
    public void Send(Outbox outbox)
    {
        foreach (string interfaceName in IsEmpty ? [] : registration.Stub.Contract.Interfaces)
        {
            try
            {
                SendInterface(outbox, interfaceName);
            }
            catch (Exception error)
            {
                Connection.Errors.Report($"The changes to {interfaceName} on {registration.Path} were not announced.", error);
            }
        }

        Clear();
    }

    private int IndexOf(int property)
    {
        if (_places is not null)
        {
            int place = _places[property];
            return place < _count && _changes[place].Property == property ? place : -1;
        }

        for (int i = 0; i < _count; i++)
        {
            if (_changes[i].Property == property)
            {
                return i;
            }
        }

        return -1;
    }

    private void Grow()
    {
        Array.Resize(ref _changes, Math.Max(1, 2 * _count));
        if (_count == MaxSearched)
        {
            _places = new int[Properties.Length];
            for (int i = 0; i < _count; i++)
            {
                _places[_changes[i].Property] = i;
            }
        }
    }

    private void SendInterface(Outbox outbox, string interfaceName)
    {
        try
        {
            SendSignal(outbox, interfaceName, withValues: true);
        }
        catch (Exception error)
            when (error is DBusException { ErrorName: DBusErrors.LimitsExceeded } or IOException or ObjectDisposedException)
        {
            // The values are too large together, or a descriptor could not be duplicated. Clients can still fetch each.
            Connection.Errors.Report($"The changes to {interfaceName} on {registration.Path} were announced without their values.", error);
            SendSignal(outbox, interfaceName, withValues: false);
        }
    }

    private void SendSignal(Outbox outbox, string interfaceName, bool withValues)
    {
        OutgoingMessage signal = Outbox.BeginSignal(StandardMembers.PropertiesChanged, registration.ObjectFields);
        try
        {
            DBusWriter writer = signal.Writer;
            writer.WriteString(interfaceName);
            List<string>? invalidated = null;
            bool hasChanges = false;
            DBusArrayScope values = writer.BeginArray(DBusType.DictEntry);
            foreach ((int index, EncodedProperty value, _) in _changes.AsSpan(0, _count))
            {
                PropertyDescriptor property = Properties[index];
                if (property.Interface != interfaceName)
                {
                    continue;
                }

                hasChanges = true;
                if (!withValues || !value.HasValue || !TryWrite(writer, property, value))
                {
                    (invalidated ??= []).Add(property.Name);
                }
            }

            writer.EndArray(values);
            StandardShapes.WriteNames(writer, CollectionsMarshal.AsSpan(invalidated));
            if (hasChanges)
            {
                outbox.Queue(StandardMembers.PropertiesChanged, ref signal);
            }
        }
        finally
        {
            signal.Dispose();
        }
    }

    private bool TryWrite(DBusWriter writer, PropertyDescriptor property, EncodedProperty value)
    {
        if (value.TryWrite(writer, property, Connection.Link.Sender) is not { } failure)
        {
            return true;
        }

        registration.ReportAnnouncedWithoutValue(property, failure);
        return false;
    }

    private readonly record struct Change(int Property, EncodedProperty Value, long Step);
}
