using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>
/// A dialog that an application has asked <see cref="FakePortals"/> for. Each kind has an <c>Accept</c> of its own. A dialog takes one
/// answer: a second, or one after it has closed, throws <see cref="InvalidOperationException"/>.
/// </summary>
public abstract class FakePortalDialog
{
    private protected FakePortalDialog(Request request, string parent)
    {
        Request = request;
        Parent = Arguments.ToParent(parent);
    }

    /// <summary>The window that it belongs to.</summary>
    public ParentWindow Parent { get; }

    /// <summary>Completes if it goes away with no answer: the application has closed it or left the bus, or the fake has stopped.</summary>
    public Task Closed => Request.Dropped;

    internal Request Request { get; }

    /// <summary>Presses its Cancel button. The application gets <see cref="PortalStatus.Cancelled"/>.</summary>
    public void Cancel() => Answer(() => Request.Finish(PortalStatus.Cancelled));

    /// <summary>
    /// Ends it in another way, as the Escape key or a failure does. The application gets <see cref="PortalStatus.Ended"/>.
    /// </summary>
    public void End() => Answer(() => Request.Finish(PortalStatus.Ended));

    /// <summary>Answers with any code and results, as only some desktop would.</summary>
    internal void Respond(uint code, Dictionary<string, Variant> results) => Answer(() => Request.Finish((PortalStatus)code, results));

    internal void EndIfOpen()
    {
        lock (Request.State.Gate)
        {
            if (Request.IsOpen)
            {
                End();
            }
        }
    }

    /// <summary>Does something to the dialog, under the gate, if it is still open.</summary>
    private protected void Answer(Action action)
    {
        lock (Request.State.Gate)
        {
            if (!Request.IsOpen)
            {
                string cause = Closed.IsCompleted ? "was closed by the application, or the fake has stopped" : "has already been answered";
                throw new InvalidOperationException($"This {GetType().Name} {cause}.");
            }

            action();
        }
    }
}
