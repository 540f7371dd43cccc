using System.Diagnostics.Tracing;

namespace DBusGen.Simulation;

/// <summary>Prints what the runtime decides, for looking into one history.</summary>
internal sealed class DecisionPrinter : EventListener
{
    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == "DBusGen")
        {
            EnableEvents(eventSource, EventLevel.Verbose);
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData) =>
        Console.WriteLine($"    {eventData.EventName}: {string.Join(", ", eventData.Payload!)}");
}
