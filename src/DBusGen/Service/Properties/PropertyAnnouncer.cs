using System.ComponentModel;
using PropertyDescriptor = DBusGen.CompilerServices.PropertyDescriptor;

namespace DBusGen;

/// <summary>
/// Turns a stub's property changes, local or remote, into announcements whose values never go back. Getters run outside its lock, as user
/// code must, so several threads may be reading at once. Two rules put them in order:
/// a read that began before one that has been announced is dropped, and a read during which a value was sent is made again.
/// </summary>
internal sealed class PropertyAnnouncer(DBusStubBase stub)
{
    // Past this many reads that were each overtaken, the property is announced without its value.
    private const int MaxReads = 4;

    private readonly Lock _gate = new();
    private readonly Slot[] _slots = new Slot[stub.Contract.Properties.Length];
    private long _tickets;
    private long _listings;

    public void OnPropertyChanged(object? sender, PropertyChangedEventArgs change)
    {
        if (stub.Registrations is not [var first, ..])
        {
            return;
        }

        // No name stands for all.
        PropertyDescriptor[] properties = stub.Contract.Properties;
        bool hasAnnounced = false;
        for (int i = 0; i < properties.Length; i++)
        {
            if (properties[i].Announces && (string.IsNullOrEmpty(change.PropertyName) || properties[i].ClrName == change.PropertyName))
            {
                Announce(first, i, null);
                hasAnnounced = true;
            }
        }

        if (hasAnnounced)
        {
            Release(first);
        }
    }

    /// <summary>A value has been read for a reply.</summary>
    public void OnValueRead(int index)
    {
        lock (_gate)
        {
            _slots[index].ValuesSent++;
        }
    }

    /// <summary>All values have been read for a listing.</summary>
    public void OnListed()
    {
        lock (_gate)
        {
            _listings++;
        }
    }

    /// <summary>
    /// Sets a property for a caller, and announces what it then holds, unless clients know that already. It starts in the call lane.
    /// </summary>
    public async Task SetAsync(Registration registration, int index, Variant value, DBusCallContext context)
    {
        PropertyDescriptor property = stub.Contract.Properties[index];
        if (!property.Announces)
        {
            await stub.SetValueAsync(index, value, context).ConfigureAwait(false);
            return;
        }

        ObjectHost host = registration.Export.Host;
        long run = HandlerRun.Find(host.Outbox);
        RemoteSet set = BeginSet(registration, index);
        Task setting = StartSetter(index, value, context);
        if (!setting.IsCompleted)
        {
            await setting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await host.Connection.Intake.Lane.SwitchTo();

            // A subtree makes a stub for each call, so this one has not heard what other calls announced meanwhile.
            set = registration.Export is SubtreeExport ? set with { Before = default } : set;
        }

        // Also after a setter that threw, which may have changed the value first.
        EndSet(registration, index, set, run);
        await setting.ConfigureAwait(false);
    }

    private async Task StartSetter(int index, Variant value, DBusCallContext context) =>
        await stub.SetValueAsync(index, value, context).ConfigureAwait(false);

    private RemoteSet BeginSet(Registration registration, int index)
    {
        RemoteSet set;
        lock (_gate)
        {
            _slots[index].Sets++;
            set = new RemoteSet(default, _slots[index].Ticket, CountValuesSent(index));
        }

        PropertyDescriptor property = stub.Contract.Properties[index];
        return property.IsAsync || property.EmitsEveryValue ? set : set with { Before = stub.TryReadNow(index, out _) };
    }

    private void EndSet(Registration registration, int index, RemoteSet set, long run)
    {
        using (HandlerRun.Enter(registration.Export.Host.Outbox, run))
        {
            // The setter may have rounded or clamped the value, so the getter has the last word.
            Announce(registration, index, set);
            lock (_gate)
            {
                ref Slot slot = ref _slots[index];
                slot.Sets--;
                slot.Announced = slot.Sets == 0 ? default : slot.Announced;
            }

            Release(registration);
        }
    }

    /// <param name="origin">
    /// Where a failure is reported. A subtree's registration, which the stub does not know, also gets the announcement.
    /// </param>
    /// <param name="index">The property.</param>
    /// <param name="set">The remote Set that may have changed the value, or null if the object says that it has changed.</param>
    private void Announce(Registration origin, int index, RemoteSet? set)
    {
        PropertyDescriptor property = stub.Contract.Properties[index];
        bool sendsValue = property.EmitsChanged == DBusEmitsChanged.True && !property.IsAsync;
        long ticket = Interlocked.Increment(ref _tickets);
        for (int reads = 1; ; reads++)
        {
            long valuesSent = CountValuesSent(index);
            Exception? failure = null;

            // A value that is not sent is still compared with what a Set leaves behind.
            bool isCompared = !property.IsAsync && Volatile.Read(ref _slots[index].Sets) > 0;
            EncodedProperty value = sendsValue || isCompared ? stub.TryReadNow(index, out failure) : default;
            lock (_gate)
            {
                if (_slots[index].Ticket > ticket || (set is { } finished && ClientsKnow(index, value, finished)))
                {
                    return;
                }

                bool isOvertaken = sendsValue && valuesSent != CountValuesSent(index);
                if (isOvertaken && reads < MaxReads)
                {
                    continue;
                }

                if (failure is not null && sendsValue)
                {
                    origin.ReportAnnouncedWithoutValue(property, failure);
                }

                bool withValue = sendsValue && (!isOvertaken || property.EmitsEveryValue);
                Record(origin, index, ticket, value, withValue);
                return;
            }
        }
    }

    private long CountValuesSent(int index) => Volatile.Read(ref _slots[index].ValuesSent) + Volatile.Read(ref _listings);

    private bool ClientsKnow(int index, EncodedProperty value, RemoteSet set)
    {
        if (_slots[index].Ticket != set.Ticket)
        {
            return value.HasSameValue(_slots[index].Announced);
        }

        // A client that asked while the setter was at work may have got a value in between.
        return value.HasSameValue(set.Before) && CountValuesSent(index) == set.ValuesSent;
    }

    private void Record(Registration origin, int index, long ticket, EncodedProperty value, bool withValue)
    {
        ref Slot slot = ref _slots[index];
        slot.Ticket = ticket;
        slot.ValuesSent++;
        slot.Announced = slot.Sets > 0 ? value : default;
        foreach (Registration registration in FindAudience(origin))
        {
            registration.Export.Host.Outbox.Record(registration, index, withValue ? value : default);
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

        foreach (Registration registration in audience)
        {
            registration.Export.Host.Outbox.WaitForRoom();
        }
    }

    /// <summary>How a property stood when a remote Set began.</summary>
    private readonly record struct RemoteSet(EncodedProperty Before, long Ticket, long ValuesSent);

    private struct Slot
    {
        /// <summary>That of the last announcement. Each takes its ticket before it reads.</summary>
        public long Ticket;

        /// <summary>Counts announcements and replies to Get.</summary>
        public long ValuesSent;

        /// <summary>How many remote Sets are under way.</summary>
        public int Sets;

        /// <summary>The value at the last announcement, kept only while a Set is under way.</summary>
        public EncodedProperty Announced;
    }
}
