using DBusGen.Desktop;

namespace DBusGen.Fakes.PortalWire;

/// <summary>One interface of the portals' object. It outlives restarts, and so holds what the desktop behind the portal would.</summary>
internal abstract class PortalService(PortalState state, uint version)
{
    private volatile uint _version = version;
    private DBusConnection? _connection;
    private DBusRegistration? _export;

    /// <summary>At 0, the interface is not there.</summary>
    public uint Version
    {
        get => _version;
        set
        {
            lock (state.Gate)
            {
                _version = value;
                UpdateExport();
            }
        }
    }

    protected PortalState State => state;

    protected abstract DBusStubBase Stub { get; }

    /// <summary>Serves on this connection from now on, or on none.</summary>
    public void MoveTo(DBusConnection? connection)
    {
        lock (state.Gate)
        {
            _connection = connection;
            _export = null;
            UpdateExport();
        }
    }

    private void UpdateExport()
    {
        if (_version == 0)
        {
            _export?.Dispose();
            _export = null;
        }
        else if (_connection is { State: DBusConnectionState.Connected })
        {
            _export ??= _connection.Export(Portal.Path, Stub);
        }
    }
}
