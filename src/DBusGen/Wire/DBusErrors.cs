namespace DBusGen;

/// <summary>The standard error names, for comparing with <see cref="DBusException.ErrorName"/>.</summary>
public static class DBusErrors
{
    private const string Prefix = "org.freedesktop.DBus.Error.";

    /// <summary>The caller is not allowed to do this.</summary>
    public const string AccessDenied = Prefix + "AccessDenied";

    /// <summary>Another connection owns the name that was asked for.</summary>
    public const string AddressInUse = Prefix + "AddressInUse";

    /// <summary>The two ends could not authenticate.</summary>
    public const string AuthFailed = Prefix + "AuthFailed";

    /// <summary>An address is malformed or incomplete.</summary>
    public const string BadAddress = Prefix + "BadAddress";

    /// <summary>The connection is closed or lost.</summary>
    public const string Disconnected = Prefix + "Disconnected";

    /// <summary>The operation failed, with no more specific name.</summary>
    public const string Failed = Prefix + "Failed";

    /// <summary>A message breaks a rule of the specification.</summary>
    public const string InconsistentMessage = Prefix + "InconsistentMessage";

    /// <summary>The call would succeed with interactive authorization, which the caller did not allow.</summary>
    public const string InteractiveAuthorizationRequired = Prefix + "InteractiveAuthorizationRequired";

    /// <summary>The arguments have the wrong types or values.</summary>
    public const string InvalidArgs = Prefix + "InvalidArgs";

    /// <summary>A reply, signal or property has another signature than expected.</summary>
    public const string InvalidSignature = Prefix + "InvalidSignature";

    /// <summary>A size or queue limit was reached.</summary>
    public const string LimitsExceeded = Prefix + "LimitsExceeded";

    /// <summary>Nobody owns the name.</summary>
    public const string NameHasNoOwner = Prefix + "NameHasNoOwner";

    /// <summary>The call timed out, or the service left without answering.</summary>
    public const string NoReply = Prefix + "NoReply";

    /// <summary>No address could be connected to.</summary>
    public const string NoServer = Prefix + "NoServer";

    /// <summary>The operation is not supported.</summary>
    public const string NotSupported = Prefix + "NotSupported";

    /// <summary>The property cannot be set.</summary>
    public const string PropertyReadOnly = Prefix + "PropertyReadOnly";

    /// <summary>The bus neither has nor can start the service.</summary>
    public const string ServiceUnknown = Prefix + "ServiceUnknown";

    /// <summary>The object has no such interface.</summary>
    public const string UnknownInterface = Prefix + "UnknownInterface";

    /// <summary>The interface has no such method.</summary>
    public const string UnknownMethod = Prefix + "UnknownMethod";

    /// <summary>There is no object at the path.</summary>
    public const string UnknownObject = Prefix + "UnknownObject";

    /// <summary>The interface has no such property.</summary>
    public const string UnknownProperty = Prefix + "UnknownProperty";
}
