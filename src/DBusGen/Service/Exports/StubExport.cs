using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Stubs that were exported together at one path.</summary>
internal sealed class StubExport : Export
{
    public StubExport(ObjectHost host, ObjectPath path, IEnumerable<DBusStubBase> stubs, DBusExportOptions? options)
        : base(host, path, options)
    {
        Registrations = Registration.CreateAll(this, stubs, path) is { Length: > 0 } all
            ? all
            : throw new ArgumentException("There is no stub to export.", nameof(stubs));
    }

    public Registration[] Registrations { get; }

    public override string? FindConflict(Export other)
    {
        foreach (Registration registration in other is StubExport ? Registrations : [])
        {
            if (registration.FindSharedInterface(((StubExport)other).Registrations) is { } name)
            {
                return $"the interface {name}";
            }
        }

        return null;
    }

    protected override void Opening()
    {
        if (Array.Exists(Registrations, static registration => registration.Stub.RaisesChanges))
        {
            Host.Outbox.HasChangingObjects = true;
        }

        Array.ForEach(Registrations, static registration => registration.Stub.AddRegistration(registration));
        if (!TryPublishUnmanaged())
        {
            PublishManaged();
        }

        if (IsDisposed)
        {
            // The connection closed meanwhile, perhaps before the stubs were attached.
            Closed();
        }
    }

    protected override void DiscardChanges() =>
        Array.ForEach(Registrations, registration => Host.Outbox.Discard(registration.PendingChanges));

    protected override void AnnounceClosing()
    {
        if (Host.Connection.IsDisposed)
        {
            return;
        }

        foreach (Registration registration in Registrations)
        {
            foreach (string name in registration.Stub.Contract.Interfaces)
            {
                if (registration.Stub.Contract.HasReadableProperties(name))
                {
                    Host.Vacated.Add(Path, name);
                }
            }
        }

        Host.Tree.FindManagersAbove(Path)?.ForEach(manager => manager.AnnounceRemoved(this));
    }

    protected override void Closed() =>
        Array.ForEach(Registrations, static registration => registration.Stub.RemoveRegistration(registration));

    private bool TryPublishUnmanaged()
    {
        using (Host.Outbox.Gate.Enter())
        {
            if (Host.Tree.FindManagersAbove(Path) is not null)
            {
                return false;
            }

            Publish();
            foreach (Registration registration in Registrations)
            {
                InvalidateIfSuccessor(registration);
            }

            return true;
        }
    }

    private void InvalidateIfSuccessor(Registration registration)
    {
        PropertyDescriptor[] properties = registration.Stub.Contract.Properties;
        foreach (string name in registration.Stub.Contract.Interfaces)
        {
            if (!Host.Vacated.Contains(Path, name))
            {
                continue;
            }

            for (int i = 0; i < properties.Length; i++)
            {
                if (properties[i].Interface == name && properties[i].CanRead && properties[i].EmitsChanged != DBusEmitsChanged.False)
                {
                    Host.Outbox.Record(registration, i, default);
                }
            }

            Host.Outbox.Release();
        }
    }

    private void PublishManaged()
    {
        if (Pacing.Wait(Registrations[0]) is { ErrorName: not DBusErrors.Disconnected } noRoom && Host.Connection.Link.Sender.IsFull)
        {
            throw noRoom;
        }

        if (Lane.AdmitsThisThread)
        {
            PublishToManagers();
            return;
        }

        // Open the export at once, so that calls find it. The announcement to managers is queued, since its getters must run on the
        // context.
        base.Opening();
        Lane.Enqueue(() =>
        {
            try
            {
                PublishToManagers();
            }
            catch (Exception error)
            {
                Host.Connection.Errors.Report($"The object {Path} was not announced.", error);
            }
        });
    }

    /// <summary>The getters run on this thread, before any call can reach the object.</summary>
    private void PublishToManagers()
    {
        var listing = new PropertyListing(Host, Registrations, "") { IsAnnouncement = true };
        Host.Outbox.BeginListing(listing);
        try
        {
            listing.ReadReady();
            using (Host.Outbox.Gate.Enter())
            {
                Publish();
                foreach (ManagerExport manager in IsOpen ? Host.Tree.FindManagersAbove(Path) ?? [] : [])
                {
                    manager.AnnounceAdded(this, listing);
                }
            }
        }
        finally
        {
            listing.End();
        }
    }
}
