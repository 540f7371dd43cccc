using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>An application's session for shortcuts or a screen cast.</summary>
public sealed class FakePortalSession
{
    private readonly Session _session;

    internal FakePortalSession(Session session) => _session = session;

    /// <summary>
    /// Completes if it goes in another way than by <see cref="End"/>: the application has closed it or left the bus, its screen cast was
    /// refused, or the fake has stopped.
    /// </summary>
    public Task Closed => _session.Dropped;

    /// <summary>Ends it from the desktop's side, as a user does who stops sharing the screen.</summary>
    /// <exception cref="InvalidOperationException">It has already ended.</exception>
    public void End()
    {
        lock (_session.State.Gate)
        {
            if (!_session.IsOpen)
            {
                throw new InvalidOperationException("This session has already ended.");
            }

            _session.End();
        }
    }
}
