using System.ComponentModel;
using PropertyDescriptor = DBusGen.CompilerServices.PropertyDescriptor;

namespace DBusGen;

/// <summary>
/// Turns a stub's property changes, local or remote, into announcements whose values never go back. Getters run outside its lock, as user
/// code must, so several threads may be reading at once. Two rules put them in order:
/// a read that began before one that has been announced is dropped, and a read during which another value was sent is made again.
/// </summary>
internal sealed class PropertyAnnouncer(DBusStubBase stub)
{
    // Past this many reads that were each overtaken, the property is announced without its value.
    private const int MaxReads = 4;

    private readonly RankedLock _gate = new(LockRank.PropertyAnnouncer);

    /// <summary>A chain of the properties that are being announced or set. Nothing has to be known of the others.</summary>
    private volatile PropertySlot? _slots;
    private Dictionary<string, ForwardedChange>? _forwarded;
    private long _tickets;

    public void OnPropertyChanged(object? sender, PropertyChangedEventArgs change)
    {
        string name = change.PropertyName ?? "";
        string[]? only = (change as DBusPropertiesChangedEventArgs)?.Names;
        if (Array.Find(stub.Registrations, static registration => !registration.Export.Lane.AdmitsThisThread) is { } elsewhere)
        {
            Forward(elsewhere.Export.Lane, name, only);
        }
        else
        {
            AnnounceAll(FindCandidates(name, only), name, only);
        }
    }

    /// <summary>Runs on the change's synchronization context.</summary>
    public void AnnounceForwarded(ForwardedChange change)
    {
        using (_gate.Enter())
        {
            if (_forwarded!.GetValueOrDefault(change.Key) != change)
            {
                return;
            }

            _forwarded!.Remove(change.Key);
        }

        // Until the values are in the outboxes, a reply that is ready on another thread must still find the change there.
        AnnounceAll([.. change.Properties], "", null);
        foreach (Outbox outbox in change.Outboxes)
        {
            outbox.Forwarded.Remove(change);
        }
    }

    /// <summary>Whether <see cref="OnValueRead"/> has a use for the value.</summary>
    public bool IsBeingAnnounced(int index)
    {
        if (_slots is null)
        {
            return false;
        }

        using (_gate.Enter())
        {
            return FindSlot(index) is { Readers: > 0 };
        }
    }

    /// <summary>A value has been read for a reply.</summary>
    public void OnValueRead(int index, EncodedProperty value)
    {
        using (_gate.Enter())
        {
            FindSlot(index)?.NoteSent(value);
        }
    }

    /// <summary>Values have been read for a listing, whose memory they are in. It has none for a property that it leaves out.</summary>
    public void OnListed(ReadOnlySpan<EncodedProperty> values)
    {
        using (_gate.Enter())
        {
            for (PropertySlot? slot = _slots; slot is not null; slot = slot.Next)
            {
                if (values[slot.Index].HasValue)
                {
                    slot.NoteSent(values[slot.Index].Copy());
                }
            }
        }
    }

    /// <summary>
    /// Sets a property for a caller, and announces what it then holds, unless clients know that already. It starts in the export's lane.
    /// </summary>
    public async Task SetAsync(Registration registration, int index, Variant value, DBusCallContext context)
    {
        PropertyDescriptor property = stub.Contract.Properties[index];
        if (!property.Announces)
        {
            await stub.SetValueAsync(index, value, context).ConfigureAwait(false);
            return;
        }

        RemoteSet set = BeginSet(registration, index);
        Task setting = StartSetter(index, value, context);
        if (!setting.IsCompleted)
        {
            await setting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await registration.Export.Lane.SwitchTo();

            // A subtree makes a new stub for each call, so this stub has missed what other calls announced. Do not compare with the old
            // value.
            set = registration.Export is SubtreeExport ? set with { Before = default } : set;
        }

        // Also after a setter that threw, which may have changed the value first.
        EndSet(registration, set);
        await setting.ConfigureAwait(false);
    }

    /// <summary>Whether an event is about a property: by its C# name, or if that is empty, about all properties or only those listed.</summary>
    private static bool IsAbout(PropertyDescriptor property, string name, string[]? only) =>
        property.Announces && (only is null ? name.Length == 0 || property.ClrName == name : Array.IndexOf(only, property.ClrName) >= 0);

    private int[] FindCandidates(string name, string[]? only) =>
        only is null && name.Length > 0 ? stub.Contract.FindByClrName(name) : stub.Contract.AllIndexes;

    /// <summary>Has the getters run on their synchronization context. Until they have, further changes of those properties add nothing.</summary>
    private void Forward(Lane lane, string name, string[]? only)
    {
        string key = only is null ? name : $"[{string.Join(',', only)}]";
        ForwardedChange? added = null;
        using (_gate.Enter())
        {
            _forwarded ??= [];
            if (!_forwarded.TryGetValue(key, out ForwardedChange? change))
            {
                List<int> properties = [.. FindCandidates(name, only)];
                properties.RemoveAll(index => !IsAbout(stub.Contract.Properties[index], name, only));
                change = added = new ForwardedChange(this, lane, key, properties);
                _forwarded.Add(key, change);
            }

            foreach (Registration registration in stub.Registrations)
            {
                change.Outboxes.Add(registration.Export.Host.Outbox);
                registration.Export.Host.Outbox.Forwarded.Add(change);
            }
        }

        if (added is not null)
        {
            lane.Enqueue(added);
        }
    }

    private void AnnounceAll(int[] candidates, string name, string[]? only)
    {
        if (stub.Registrations is not [var first, ..])
        {
            return;
        }

        bool hasAnnounced = false;
        foreach (int index in candidates)
        {
            if (IsAbout(stub.Contract.Properties[index], name, only))
            {
                Announce(first, index, null);
                hasAnnounced = true;
            }
        }

        if (hasAnnounced)
        {
            Release(first);
        }
    }

    private async Task StartSetter(int index, Variant value, DBusCallContext context) =>
        await stub.SetValueAsync(index, value, context).ConfigureAwait(false);

    private RemoteSet BeginSet(Registration registration, int index)
    {
        RemoteSet set;
        using (_gate.Enter())
        {
            PropertySlot slot = OpenSlot(index);
            slot.Sets++;
            set = new RemoteSet(slot, default, slot.Ticket, slot.ValuesSent);
        }

        PropertyDescriptor property = stub.Contract.Properties[index];
        return property.IsAsync || property.EmitsEveryValue ? set : set with { Before = stub.TryReadNow(index, out _) };
    }

    private void EndSet(Registration registration, RemoteSet set)
    {
        // The setter may have rounded or clamped the value, so the getter has the last word.
        PropertySlot slot = set.Slot;
        Announce(registration, slot.Index, set);
        using (_gate.Enter())
        {
            slot.Sets--;
            slot.Announced = slot.Sets == 0 ? default : slot.Announced;
            CloseIfUnused(slot);
        }

        Release(registration);
    }

    /// <param name="origin">
    /// Where a failure is reported. A subtree's registration, which the stub does not know, also gets the announcement.
    /// </param>
    /// <param name="index">The property.</param>
    /// <param name="set">The remote Set that may have changed the value, or null if the object says that it has changed.</param>
    private void Announce(Registration origin, int index, RemoteSet? set)
    {
        PropertySlot slot;
        long ticket;
        using (_gate.Enter())
        {
            slot = OpenSlot(index);
            slot.Readers++;
            ticket = ++_tickets;
        }

        try
        {
            ReadAndRecord(origin, slot, ticket, set);
        }
        finally
        {
            using (_gate.Enter())
            {
                slot.Readers--;
                slot.LastSent = slot.Readers == 0 ? default : slot.LastSent;
                CloseIfUnused(slot);
            }
        }
    }

    private void ReadAndRecord(Registration origin, PropertySlot slot, long ticket, RemoteSet? set)
    {
        PropertyDescriptor property = stub.Contract.Properties[slot.Index];
        bool sendsValue = property.EmitsChanged == DBusEmitsChanged.True && !property.IsAsync;
        for (int reads = 1; ; reads++)
        {
            long valuesSent = slot.ValuesSent;
            Exception? failure = null;

            // During a remote Set, read the value even if it is not sent: when the Set ends, it compares values to see whether to announce
            // again.
            bool isCompared = !property.IsAsync && slot.Sets > 0;
            EncodedProperty value = sendsValue || isCompared ? stub.TryReadNow(slot.Index, out failure) : default;
            using (_gate.Enter())
            {
                if (slot.Ticket > ticket || (set is { } finished && finished.ClientsKnow(value)))
                {
                    return;
                }

                bool isOvertaken = sendsValue && valuesSent != slot.ValuesSent && !value.HasSameValue(slot.LastSent);
                if (isOvertaken && reads < MaxReads)
                {
                    continue;
                }

                if (failure is not null && sendsValue)
                {
                    origin.ReportAnnouncedWithoutValue(property, failure);
                }

                bool withValue = sendsValue && (!isOvertaken || property.EmitsEveryValue);
                Record(origin, slot, ticket, value, withValue);
                return;
            }
        }
    }

    private PropertySlot? FindSlot(int index)
    {
        PropertySlot? slot = _slots;
        while (slot is not null && slot.Index != index)
        {
            slot = slot.Next;
        }

        return slot;
    }

    private PropertySlot OpenSlot(int index) => FindSlot(index) ?? (_slots = PropertySlot.Rent(index, _slots));

    private void CloseIfUnused(PropertySlot slot)
    {
        if (slot is { Readers: 0, Sets: 0 })
        {
            _slots = slot.RemoveFrom(_slots!);
        }
    }

    private void Record(Registration origin, PropertySlot slot, long ticket, EncodedProperty value, bool withValue)
    {
        slot.Ticket = ticket;
        slot.NoteSent(value);
        slot.Announced = slot.Sets > 0 ? value : default;
        foreach (Registration registration in FindAudience(origin))
        {
            registration.Export.Host.Outbox.Record(registration, slot.Index, withValue ? value : default);
        }
    }

    private Registration[] FindAudience(Registration origin) =>
        origin.Export is SubtreeExport ? [.. stub.Registrations, origin] : stub.Registrations;

    private void Release(Registration origin)
    {
        Registration[] audience = FindAudience(origin);
        foreach (Registration registration in audience)
        {
            registration.Export.Host.Outbox.Release();
        }

        // A full send queue can be ignored here: the outbox keeps the changes until there is room.
        foreach (Registration registration in audience)
        {
            _ = Pacing.Wait(registration);
        }
    }

    /// <summary>How a property stood when a remote Set began.</summary>
    private readonly record struct RemoteSet(PropertySlot Slot, EncodedProperty Before, long Ticket, long ValuesSent)
    {
        public bool ClientsKnow(EncodedProperty value)
        {
            if (Slot.Ticket != Ticket)
            {
                return value.HasSameValue(Slot.Announced);
            }

            // Even an unchanged value is announced if any was sent during the Set, since a client may have got an intermediate one.
            return value.HasSameValue(Before) && Slot.ValuesSent == ValuesSent;
        }
    }
}
