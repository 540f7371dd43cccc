using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace DBusGen;

/// <summary>
/// An immutable, valid message. Use <c>with</c> for a copy with other headers.
/// A received message owns its descriptors, which its copies share: dispose one of them to close them.
/// </summary>
/// <example>
/// <code>
/// var call = DBusMessage.CreateCall("org.example.Player", "/org/example/Player", "org.example.Player", "Seek", 5L);
/// using DBusMessage reply = await bus.CallAsync(call);
/// Console.WriteLine(reply.ReadBody()[0].GetInt64());
/// </code>
/// </example>
public sealed record DBusMessage : IDisposable
{
    // The constructor for received messages sets these fields directly, since they may hold values that are refused for sending.
    private readonly ObjectPath? _path;
    private readonly string? _interface;
    private readonly string? _destination;

    private DBusMessage(DBusMessageType type) => Type = type;

    private DBusMessage(Frame frame)
    {
        Type = frame.Type;
        Flags = frame.Flags;
        ByteOrder = frame.ByteOrder;
        Serial = frame.Serial;
        ReplySerial = frame.ReplySerial;
        _path = frame[HeaderField.Path].IsEmpty ? default(ObjectPath?) : frame.Path;
        _interface = frame.Text(HeaderField.Interface);
        _destination = frame.Text(HeaderField.Destination);
        Member = frame.Text(HeaderField.Member);
        ErrorName = frame.Text(HeaderField.ErrorName);
        Sender = frame.Text(HeaderField.Sender);
        Body = MessageBody.Copy(frame);
    }

    /// <summary>The kind of message.</summary>
    public DBusMessageType Type { get; }

    /// <summary>The header's flags.</summary>
    public DBusMessageFlags Flags { get; init; }

    /// <summary>The byte order in which the message was received or will be sent.</summary>
    public DBusByteOrder ByteOrder { get; init; } = WireLayout.NativeOrder;

    /// <summary>The serial of a received message, otherwise 0. Sending always assigns a new one.</summary>
    public uint Serial { get; init; }

    /// <summary>The serial of the call that this message answers, otherwise 0.</summary>
    public uint ReplySerial { get; init; }

    /// <summary>The object that is called, or that emits the signal.</summary>
    public ObjectPath? Path
    {
        get => _path;
        init => _path = value is { } path ? StandardNames.RequireSendable(path, nameof(Path)) : value;
    }

    /// <summary>The interface of the method or signal. A call may leave it out.</summary>
    public string? Interface
    {
        get => _interface;
        init => _interface = value is null ? null : StandardNames.RequireSendable(value, nameof(Interface));
    }

    /// <summary>The name of the method or signal.</summary>
    public string? Member
    {
        get;
        init => field = value is null ? null : DBusNames.RequireMember(value, nameof(Member));
    }

    /// <summary>The name of the error.</summary>
    public string? ErrorName
    {
        get;
        init => field = value is null ? null : DBusNames.RequireErrorName(value, nameof(ErrorName));
    }

    /// <summary>The bus name that the message is for; null for a broadcast, or peer-to-peer.</summary>
    public string? Destination
    {
        get => _destination;
        init => _destination = value is null ? null : DBusNames.RequireBusName(value, nameof(Destination));
    }

    /// <summary>The unique name of the sender. A bus sets it; peer-to-peer, it is only the peer's claim.</summary>
    public string? Sender
    {
        get;
        init => field = value is null ? null : DBusNames.RequireBusName(value, nameof(Sender));
    }

    /// <summary>The signature of the body.</summary>
    public Signature Signature => Body.Signature;

    /// <summary>The descriptors that travel with the message. They are not the caller's to close.</summary>
    public IReadOnlyList<SafeHandle> Handles => Body.Handles is { } set ? set.Handles.AsReadOnly() : [];

    internal MessageBody Body { get; private init; } = MessageBody.Empty;

    /// <summary>Creates a method call.</summary>
    /// <param name="destination">The service's bus name; null peer-to-peer.</param>
    /// <param name="path">The object.</param>
    /// <param name="interfaceName">The interface, or null to let the service find the method.</param>
    /// <param name="member">The method.</param>
    /// <param name="body">The arguments; the signature is inferred from them.</param>
    public static DBusMessage CreateCall(
        string? destination,
        ObjectPath path,
        string? interfaceName,
        string member,
        params ReadOnlySpan<Variant> body
    ) =>
        new DBusMessage(DBusMessageType.MethodCall)
        {
            Destination = destination,
            Path = path,
            Interface = interfaceName,
            Member = DBusNames.RequireMember(member),
        }.WithBody(body);

    /// <summary>Creates a signal. It is a broadcast unless you set <see cref="Destination"/>.</summary>
    public static DBusMessage CreateSignal(ObjectPath path, string interfaceName, string member, params ReadOnlySpan<Variant> body) =>
        new DBusMessage(DBusMessageType.Signal)
        {
            Flags = DBusMessageFlags.NoReplyExpected,
            Path = path,
            Interface = DBusNames.RequireInterface(interfaceName),
            Member = DBusNames.RequireMember(member),
        }.WithBody(body);

    /// <summary>Creates the successful reply to this call.</summary>
    public DBusMessage CreateReturn(params ReadOnlySpan<Variant> body) => CreateReply(DBusMessageType.MethodReturn).WithBody(body);

    /// <summary>Creates an error reply to this call.</summary>
    public DBusMessage CreateError(string errorName, string message) =>
        CreateReply(DBusMessageType.Error).WithBody(message) with
        {
            ErrorName = DBusNames.RequireErrorName(errorName),
        };

    /// <summary>
    /// Copies the message with another body, whose signature is inferred. For a <c>v</c> argument, use <see cref="Variant.CreateVariant"/>.
    /// </summary>
    public DBusMessage WithBody(params ReadOnlySpan<Variant> values) => WithCheckedBody(new Signature(Variant.SignatureOf(values)), values);

    /// <summary>
    /// Copies the message with another body, which must fit the signature. A value given for a <c>v</c> is wrapped, unless it already is
    /// one.
    /// </summary>
    /// <exception cref="ArgumentException">The values do not fit the signature.</exception>
    public DBusMessage WithCheckedBody(Signature signature, params ReadOnlySpan<Variant> values)
    {
        IReadOnlyList<Signature> types = signature.GetCompleteTypes();
        if (types.Count != values.Length)
        {
            throw new ArgumentException(
                $"The signature '{signature}' takes {types.Count} values, but {values.Length} were given, and a default Variant is none.",
                nameof(values)
            );
        }

        var checkedValues = new Variant[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            bool wrap = types[i].Value == "v" && values[i].Type != DBusType.Variant;
            checkedValues[i] = wrap ? Variant.CreateVariant(values[i]) : values[i].Require(types[i], nameof(values));
        }

        return WithBody(signature, writer => Array.ForEach(checkedValues, writer.WriteValue));
    }

    /// <summary>Copies the message with a body written as typed values.</summary>
    /// <exception cref="ArgumentException">What was written does not fit the signature.</exception>
    public DBusMessage WithBody(Signature signature, Action<DBusWriter> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        return this with { Body = MessageBody.Write(signature, ByteOrder, write) };
    }

    /// <summary>Reads the body as one value for each argument.</summary>
    public IReadOnlyList<Variant> ReadBody() => Body.Open().ReadValues(Signature);

    /// <summary>Reads the body as typed values.</summary>
    /// <param name="expected">The signature that you are about to read.</param>
    /// <exception cref="DBusException">The body has another signature. In a handler, this answers <c>InvalidArgs</c>.</exception>
    public DBusReader GetBodyReader(Signature expected) =>
        expected == Signature
            ? Body.Open()
            : throw new DBusException(
                Type == DBusMessageType.MethodCall ? DBusErrors.InvalidArgs : DBusErrors.InvalidSignature,
                $"The message has the signature '{Signature}', but '{expected}' was expected."
            );

    /// <summary>Encodes the message. Its <see cref="Handles"/> travel beside the bytes.</summary>
    /// <param name="serial">The serial to give it, other than 0.</param>
    public byte[] Serialize(uint serial)
    {
        using OutgoingMessage message = EncodeWhole(serial);
        return message.Bytes.ToArray();
    }

    /// <summary>Writes the bytes that <see cref="Serialize"/> gives to a pipe or another buffer.</summary>
    public void WriteTo(IBufferWriter<byte> destination, uint serial)
    {
        ArgumentNullException.ThrowIfNull(destination);
        using OutgoingMessage message = EncodeWhole(serial);
        destination.Write(message.Bytes);
    }

    private OutgoingMessage EncodeWhole(uint serial)
    {
        ArgumentOutOfRangeException.ThrowIfZero(serial);
        OutgoingMessage message = Encode(Flags);
        try
        {
            message.Finish(WireLayout.MaxMessageSize);
            message.SetSerial(serial);
            return message;
        }
        catch
        {
            message.Dispose();
            throw;
        }
    }

    /// <summary>Closes a received message's descriptors, except those that were read as typed values or taken from variants.</summary>
    public void Dispose() => Body.Handles?.Close();

    /// <summary>Shows the headers and the body on one line, with control characters escaped.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(
            Type switch
            {
                DBusMessageType.MethodCall => "call",
                DBusMessageType.MethodReturn => "return",
                DBusMessageType.Error => "error",
                _ => "signal",
            }
        );
        Add("serial", Serial == 0 ? null : $"{Serial}");
        Add("reply_serial", ReplySerial == 0 ? null : $"{ReplySerial}");
        Add("sender", Sender);
        Add("destination", Destination);
        Add("path", Path?.Value);
        Add("interface", Interface);
        Add("member", Member);
        Add("error_name", ErrorName);
        Add(
            "flags",
            Type == DBusMessageType.MethodCall && Flags != 0 ? Flags.ToString().Replace(", ", "|", StringComparison.Ordinal) : null
        );
        Add("signature", Signature.IsEmpty ? null : Signature.Value);
        string separator = " body=";
        foreach (Variant value in Body.Peek())
        {
            VariantFormatter.Append(text.Append(separator), value);
            separator = ", ";
        }

        return text.ToString();

        void Add(string name, string? value) => text.Append(value is null ? null : $" {name}={value}");
    }

    internal static DBusMessage FromFrame(Frame frame) => new(frame);

    internal OutgoingMessage Encode(DBusMessageFlags flags)
    {
        if (FindMissingHeader() is { } missing)
        {
            throw new InvalidOperationException($"This type of message needs its {missing} set.");
        }

        var message = new OutgoingMessage(Type, flags, ByteOrder);
        DBusWriter writer = message.Writer;
        HeaderFields.Write(writer, HeaderField.Path, Path?.Value);
        HeaderFields.Write(writer, HeaderField.Interface, Interface);
        HeaderFields.Write(writer, HeaderField.Member, Member);
        HeaderFields.Write(writer, HeaderField.ErrorName, ErrorName);
        if (ReplySerial != 0)
        {
            HeaderFields.Write(writer, HeaderField.ReplySerial, ReplySerial);
        }

        HeaderFields.Write(writer, HeaderField.Destination, Destination);
        HeaderFields.Write(writer, HeaderField.Sender, Sender);
        HeaderFields.Write(writer, HeaderField.Signature, Signature.Value);
        message.BeginBody();
        message.Handles = Body.CopyTo(writer, ByteOrder);
        return message;
    }

    private string? FindMissingHeader() =>
        Type switch
        {
            DBusMessageType.MethodCall or DBusMessageType.Signal when Path is null => nameof(Path),
            DBusMessageType.MethodCall or DBusMessageType.Signal when Member is null => nameof(Member),
            DBusMessageType.Signal when Interface is null => nameof(Interface),
            DBusMessageType.MethodReturn or DBusMessageType.Error when ReplySerial == 0 => nameof(ReplySerial),
            DBusMessageType.Error when ErrorName is null => nameof(ErrorName),
            _ => null,
        };

    private DBusMessage CreateReply(DBusMessageType type) =>
        Type == DBusMessageType.MethodCall && Serial != 0
            ? new(type)
            {
                Flags = DBusMessageFlags.NoReplyExpected,
                ReplySerial = Serial,
                Destination = Sender,
            }
            : throw new InvalidOperationException("Only a method call with a serial can be answered.");
}
