namespace DBusGen;

/// <summary>The export that an incoming call runs against.</summary>
internal interface ICallTarget
{
    /// <summary>A token that fires on unexport, or when this link is lost.</summary>
    CancellationToken GetToken(ICallOrigin link);
}
