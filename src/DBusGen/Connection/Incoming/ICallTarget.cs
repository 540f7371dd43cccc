namespace DBusGen;

/// <summary>The export that an incoming call runs against.</summary>
internal interface ICallTarget
{
    /// <summary>A token that fires on unexport, or when this link is lost.</summary>
    CancellationToken GetToken(ICallOrigin link);

    /// <summary>The lane in which property changes are waiting to be read, if there are any. A reply goes in behind them.</summary>
    Lane? FindLaneWithChanges();
}
