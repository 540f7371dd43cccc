using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>The calls that wait their turn, in order. It disposes each as it leaves. The turns' lock guards it.</summary>
internal sealed class CallLine
{
    private readonly LinkedList<WaitingCall> _calls = new();
    private readonly Dictionary<string, int> _countsByDestination = [];

    public WaitingCall? First => _calls.First?.Value;

    public long Weight { get; private set; }

    public bool HasCallTo(string destination) => _calls.Count > 0 && _countsByDestination.ContainsKey(destination);

    public void Add(WaitingCall call)
    {
        _calls.AddLast(call);
        Weight += call.Weight;
        CollectionsMarshal.GetValueRefOrAddDefault(_countsByDestination, call.Destination, out _)++;
    }

    public void RemoveFirst() => Remove(_calls.First!);

    /// <summary>Removes calls that have ended, except the first, which may be on trial, and any that somebody is waiting behind.</summary>
    public void RemoveEnded(Func<WaitingCall, bool> hasEnded)
    {
        LinkedListNode<WaitingCall>? next = _calls.First?.Next;
        while (next is { } node)
        {
            next = node.Next;
            if (node.Value.Sent is null && hasEnded(node.Value))
            {
                Remove(node);
            }
        }
    }

    /// <summary>Completes once the calls that are in line now have left it.</summary>
    /// <param name="destination">Only the calls to this name count; null for all.</param>
    public Task WhenSent(string? destination)
    {
        LinkedListNode<WaitingCall>? last = destination is null || HasCallTo(destination) ? _calls.Last : null;
        while (destination is not null && last is not null && last.Value.Destination != destination)
        {
            last = last.Previous;
        }

        return last is null ? Task.CompletedTask : (last.Value.Sent ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
    }

    private void Remove(LinkedListNode<WaitingCall> node)
    {
        WaitingCall call = node.Value;
        _calls.Remove(node);
        Weight -= call.Weight;
        if (--CollectionsMarshal.GetValueRefOrNullRef(_countsByDestination, call.Destination) == 0)
        {
            _countsByDestination.Remove(call.Destination);
        }

        call.Dispose();
    }
}
