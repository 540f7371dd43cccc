namespace DBusGen;

/// <summary>For a call whose reply can take more than one form.</summary>
internal interface IReplyReader
{
    /// <summary>Whether it can make a result of this reply, which may be an error. Any other is treated as usual.</summary>
    bool Takes(Frame reply);

    /// <summary>
    /// Moves a reader of a reply that it takes to the value. Returns false if there is none, and the result is the default.
    /// </summary>
    bool TryOpen(Frame reply, out DBusReader reader);
}
