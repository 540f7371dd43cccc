using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Incoming calls by sender, handed out in turn, with a bound on each sender's share. The intake's lock guards it.</summary>
internal sealed class SenderQueues(int maxCalls, long maxWeight)
{
    private readonly Dictionary<string, Share> _shares = [];

    /// <summary>The senders that have a call waiting, each once.</summary>
    private readonly Queue<Share> _turns = new();

    public bool IsEmpty => _turns.Count == 0;

    public bool HasRoomFor(string sender) =>
        !_shares.TryGetValue(sender, out Share? share) || (share.Calls < maxCalls && share.Weight < maxWeight);

    public void Add(string sender, IncomingCall call)
    {
        if (!_shares.TryGetValue(sender, out Share? share))
        {
            share = new Share();
            _shares.Add(sender, share);
        }

        share.Calls++;
        share.Weight += call.Frame.Weight;
        share.Waiting.Enqueue(call);
        if (share.Waiting.Count == 1)
        {
            _turns.Enqueue(share);
        }
    }

    public IncomingCall TakeNext()
    {
        Share share = _turns.Dequeue();
        IncomingCall call = share.Waiting.Dequeue();
        if (share.Waiting.Count > 0)
        {
            _turns.Enqueue(share);
        }

        return call;
    }

    public void Finished(string sender, int weight)
    {
        Share share = _shares[sender];
        share.Calls--;
        share.Weight -= weight;
        if (share.Calls == 0)
        {
            _shares.Remove(sender);
        }
    }

    private sealed class Share
    {
        public Queue<IncomingCall> Waiting { get; } = new();

        /// <summary>Those that wait, and those that run.</summary>
        public int Calls { get; set; }

        public long Weight { get; set; }
    }
}
