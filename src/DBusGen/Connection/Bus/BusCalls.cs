using System.Runtime.InteropServices;
using System.Text;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The calls to the bus that the connection itself depends on. Each is sent before its method returns.</summary>
internal static class BusCalls
{
    private static readonly byte[] BusObject = HeaderFields.ForObject(StandardNames.Bus, ObjectPath.FromValid(StandardNames.BusPath));

    public static Task HelloAsync(ICallChannel link, Action<Frame> observer, CancellationToken cancellationToken) =>
        CallAsync(
            link,
            "Hello",
            [],
            "s",
            ReadString,
            observer,
            timeout: link.Context.Options.ConnectTimeout,
            cancellationToken: cancellationToken
        );

    public static Task AddMatchAsync(ICallChannel link, string rule) =>
        CallAsync(link, "AddMatch", [rule], "", StandardShapes.ReadNothing, isUpkeep: true);

    /// <summary>Asks for no reply: nothing could be done about a failure.</summary>
    public static void RemoveMatch(ICallChannel link, string rule)
    {
        OutgoingMessage message = Begin(StandardNames.Bus, "RemoveMatch", DBusMessageFlags.NoReplyExpected, [rule]);
        try
        {
            link.Send(ref message, SendMode.Urgent);
        }
        catch (Exception error) when (error is DBusException or InvalidOperationException)
        {
            // The rule goes with the connection; until then, what it brings matches no subscriber.
        }
        finally
        {
            message.Dispose();
        }
    }

    /// <summary>The bus acts on a connection's messages in order, so its answer shows that it has dealt with all before.</summary>
    public static Task RoundTripAsync(ICallChannel link) => CallAsync(link, "GetId", [], "s", ReadString, isUpkeep: true);

    /// <summary>Whether a call to the bus timed out, which leaves open what the bus did or will do. The bus itself never sends this error.</summary>
    public static bool IsUnanswered(Exception? error) => error is DBusException { ErrorName: DBusErrors.NoReply };

    public static Task GetNameOwnerAsync(ICallChannel link, string name, Action<Frame> observer) =>
        CallAsync(link, "GetNameOwner", [name], "s", ReadString, observer, isUpkeep: true);

    public static Task<uint> RequestNameAsync(ICallChannel link, string name, DBusRequestNameFlags flags, Action<Frame>? observer) =>
        CallAsync(link, "RequestName", [name, (uint)flags], "u", ReadNumber, observer);

    public static Task<uint> ReleaseNameAsync(ICallChannel link, string name, Action<Frame> observer) =>
        CallAsync(link, "ReleaseName", [name], "u", ReadNumber, observer);

    public static Task<uint> StartServiceByNameAsync(
        ICallChannel link,
        string name,
        DBusMessageFlags flags,
        TimeSpan? timeout,
        CancellationToken cancellationToken
    ) =>
        CallAsync(
            link,
            "StartServiceByName",
            [name, 0u],
            "u",
            ReadNumber,
            flags: flags,
            timeout: timeout,
            cancellationToken: cancellationToken
        );

    public static Task<DBusCredentials> GetConnectionCredentialsAsync(
        ICallChannel link,
        string name,
        CancellationToken cancellationToken
    ) => CallAsync(link, "GetConnectionCredentials", [name], "a{sv}", ReadCredentials, cancellationToken: cancellationToken);

    public static Task<SafeHandle?> GetProcessHandleAsync(ICallChannel link, string name, CancellationToken cancellationToken) =>
        CallAsync(link, "GetConnectionCredentials", [name], "a{sv}", ReadProcessHandle, cancellationToken: cancellationToken);

    public static Task BecomeMonitorAsync(ICallChannel link, List<string> rules, Action<Frame> observer) =>
        CallAsync(
            link,
            "BecomeMonitor",
            [Variant.CreateArray(rules), 0u],
            "",
            StandardShapes.ReadNothing,
            observer,
            StandardNames.Monitoring
        );

    /// <summary>Asks who owns a name. Having no owner is an answer, and so no failure.</summary>
    public static async Task FindOwnerAsync(ICallChannel link, string name, Action<Frame> observer)
    {
        try
        {
            await GetNameOwnerAsync(link, name, observer).ConfigureAwait(false);
        }
        catch (DBusException error) when (MeansNoOwner(error.ErrorName)) { }
    }

    public static bool TellsOwner(Frame answer) =>
        answer.Type == DBusMessageType.MethodReturn || MeansNoOwner(answer.Text(HeaderField.ErrorName));

    /// <summary>The name in a successful reply, or null for an error.</summary>
    public static string? ReadName(Frame reply)
    {
        if (reply.Type == DBusMessageType.Error)
        {
            return null;
        }

        reply.RequireSignature("s");
        string name = reply.Read(ReadString, out _);
        return DBusNames.IsBusName(name)
            ? name
            : throw new DBusException(DBusErrors.InconsistentMessage, $"The bus answered with the invalid name {DisplayText.Quote(name)}.");
    }

    /// <summary><c>ServiceUnknown</c> counts too, because a sandbox's proxy gives it for a name that it hides.</summary>
    private static bool MeansNoOwner(string? errorName) => errorName is DBusErrors.NameHasNoOwner or DBusErrors.ServiceUnknown;

    private static Task<T> CallAsync<T>(
        ICallChannel link,
        string member,
        ReadOnlySpan<Variant> arguments,
        string replySignature,
        ReadValue<T> read,
        Action<Frame>? observer = null,
        string interfaceName = StandardNames.Bus,
        DBusMessageFlags flags = DBusMessageFlags.None,
        TimeSpan? timeout = null,
        bool isUpkeep = false,
        CancellationToken cancellationToken = default
    )
    {
        var request = new CallRequest
        {
            Destination = StandardNames.Bus,
            Path = ObjectPath.FromValid(StandardNames.BusPath),
            Interface = interfaceName,
            Member = member,
            ReplySignature = replySignature,
            Timeout = timeout,
            CancellationToken = cancellationToken,
            Observer = observer,
            IsUpkeep = isUpkeep,
            EndsSending = interfaceName == StandardNames.Monitoring,
        };
        OutgoingMessage message = Begin(interfaceName, member, flags, arguments);
        try
        {
            return AsyncCall<T>.Send(link, ref message, request, read).Result.AsTask();
        }
        finally
        {
            message.Dispose();
        }
    }

    public static OutgoingMessage Begin(string interfaceName, string member, DBusMessageFlags flags, ReadOnlySpan<Variant> arguments)
    {
        var message = OutgoingMessage.Begin(
            DBusMessageType.MethodCall,
            flags,
            BusObject,
            HeaderFields.ForMember(interfaceName, member, Variant.SignatureOf(arguments))
        );
        foreach (Variant argument in arguments)
        {
            message.Writer.WriteValue(argument);
        }

        return message;
    }

    private static string ReadString(ref DBusReader reader) => reader.ReadString();

    private static uint ReadNumber(ref DBusReader reader) => reader.ReadUInt32();

    private static SafeHandle? ReadProcessHandle(ref DBusReader reader)
    {
        Variant value = StandardShapes.ReadProperties(ref reader).GetValueOrDefault("ProcessFD");
        SafeHandle? handle = value.Type == DBusType.UnixFd ? value.GetHandle() : null;
        reader.Handles?.EndLoans();
        return handle;
    }

    private static DBusCredentials ReadCredentials(ref DBusReader reader)
    {
        Dictionary<string, Variant> values = StandardShapes.ReadProperties(ref reader);

        // Credentials are shared and have no owner, so they cannot keep the descriptor of the process that newer buses add.
        reader.Handles?.EndLoans();
        return new DBusCredentials
        {
            UserId = Find("UnixUserID", "u")?.GetUInt32(),
            ProcessId = (int?)Find("ProcessID", "u")?.GetUInt32(),
            GroupIds = Find("UnixGroupIDs", "au")?.GetArray<uint>(),
            SecurityLabel = Find("LinuxSecurityLabel", "ay") is { } label
                ? Encoding.UTF8.GetString(label.GetBytes().Span).TrimEnd('\0')
                : null,
        };

        Variant? Find(string key, string signature) =>
            values.TryGetValue(key, out Variant value) && value.Signature.Value == signature ? value : default(Variant?);
    }
}
