namespace DBusGen;

/// <summary>
/// Tokens that fire when a caller leaves the bus. A caller has one, from the first time that it is asked for until it leaves. They belong
/// to a link, since a unique name means somebody else on another bus. The registry's lock guards them.
/// </summary>
internal sealed class CallerTokens(SubscriptionRegistry subscriptions, ErrorReporter errors, CancellationToken linkClosing)
{
    private readonly Dictionary<string, CancellationToken> _tokens = [];

    public CancellationToken Of(string caller)
    {
        using (subscriptions.Gate.Enter())
        {
            if (linkClosing.IsCancellationRequested)
            {
                return linkClosing;
            }

            return _tokens.TryGetValue(caller, out CancellationToken token) ? token : Follow(caller);
        }
    }

    private CancellationToken Follow(string caller)
    {
        // It is not disposed, since handlers keep its token.
        var gone = new CancellationTokenSource();
        CancellationTokenRegistration closing = linkClosing.UnsafeRegister(_ => gone.Cancel(), null);
        Subscriber? follower = null;
        follower = Departures.Follow(caller, isOnBus: true, cause =>
        {
            _tokens.Remove(caller);
            closing.Unregister();
            subscriptions.Remove(follower!);
            errors.Observe(gone.CancelAsync(), "A cancellation callback threw.");
        });
        _tokens.Add(caller, gone.Token);
        ErrorReporter.Ignore(subscriptions.Add(follower));
        return gone.Token;
    }
}
