namespace DBusGen;

/// <summary>The small messages by which a connection finds out how things stand at its bus. Each method gives the message's serial.</summary>
internal interface IBusProbe
{
    /// <summary>Sends <c>NameHasOwner</c>, which takes no slot.</summary>
    uint AskWhetherOwned(string name);

    /// <summary>Sends <c>GetNameOwner</c>, which takes no slot.</summary>
    uint AskForOwner(string name);

    /// <summary>Sends <c>Ping</c>, which takes a slot.</summary>
    uint Ping(string destination);

    /// <summary>Sends <c>Ping</c> to this connection itself.</summary>
    uint PingItself(ObjectPath path);

    /// <summary>Answers a ping to this connection itself, which need not have arrived yet.</summary>
    void AnswerOwnPing(uint serial);
}
