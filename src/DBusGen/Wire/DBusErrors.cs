namespace DBusGen;

/// <summary>The standard error names, for comparing with <see cref="DBusException.ErrorName"/>.</summary>
public static class DBusErrors
{
    private const string Prefix = "org.freedesktop.DBus.Error.";

    /// <summary>The caller is not allowed to do this.</summary>
    public const string AccessDenied = Prefix + "AccessDenied";

    /// <summary>Another connection owns the name that was asked for.</summary>
    public const string AddressInUse = Prefix + "AddressInUse";

    /// <summary>The bus has no Solaris audit data for that connection.</summary>
    public const string AdtAuditDataUnknown = Prefix + "AdtAuditDataUnknown";

    /// <summary>The two ends could not authenticate.</summary>
    public const string AuthFailed = Prefix + "AuthFailed";

    /// <summary>An address is malformed or incomplete.</summary>
    public const string BadAddress = Prefix + "BadAddress";

    /// <summary>The connection is closed or lost.</summary>
    public const string Disconnected = Prefix + "Disconnected";

    /// <summary>The operation failed, with no more specific name.</summary>
    public const string Failed = Prefix + "Failed";

    /// <summary>A file that was to be created exists already.</summary>
    public const string FileExists = Prefix + "FileExists";

    /// <summary>A file does not exist.</summary>
    public const string FileNotFound = Prefix + "FileNotFound";

    /// <summary>A message breaks a rule of the specification.</summary>
    public const string InconsistentMessage = Prefix + "InconsistentMessage";

    /// <summary>The call would succeed with interactive authorization, which the caller did not allow.</summary>
    public const string InteractiveAuthorizationRequired = Prefix + "InteractiveAuthorizationRequired";

    /// <summary>The arguments have the wrong types or values.</summary>
    public const string InvalidArgs = Prefix + "InvalidArgs";

    /// <summary>A file's content is not what was expected.</summary>
    public const string InvalidFileContent = Prefix + "InvalidFileContent";

    /// <summary>A reply, signal or property has another signature than expected.</summary>
    public const string InvalidSignature = Prefix + "InvalidSignature";

    /// <summary>Reading or writing failed.</summary>
    public const string IOError = Prefix + "IOError";

    /// <summary>A size or queue limit was reached.</summary>
    public const string LimitsExceeded = Prefix + "LimitsExceeded";

    /// <summary>The bus does not understand a match rule.</summary>
    public const string MatchRuleInvalid = Prefix + "MatchRuleInvalid";

    /// <summary>The match rule to remove was never added.</summary>
    public const string MatchRuleNotFound = Prefix + "MatchRuleNotFound";

    /// <summary>Nobody owns the name.</summary>
    public const string NameHasNoOwner = Prefix + "NameHasNoOwner";

    /// <summary>The other end ran out of memory.</summary>
    public const string NoMemory = Prefix + "NoMemory";

    /// <summary>The network cannot be reached.</summary>
    public const string NoNetwork = Prefix + "NoNetwork";

    /// <summary>The call timed out, or the service left without answering.</summary>
    public const string NoReply = Prefix + "NoReply";

    /// <summary>No address could be connected to.</summary>
    public const string NoServer = Prefix + "NoServer";

    /// <summary>The operation is not supported.</summary>
    public const string NotSupported = Prefix + "NotSupported";

    /// <summary>An object is already exported at the path.</summary>
    public const string ObjectPathInUse = Prefix + "ObjectPathInUse";

    /// <summary>The property cannot be set.</summary>
    public const string PropertyReadOnly = Prefix + "PropertyReadOnly";

    /// <summary>The bus has no SELinux context for that connection.</summary>
    public const string SELinuxSecurityContextUnknown = Prefix + "SELinuxSecurityContextUnknown";

    /// <summary>The bus neither has nor can start the service.</summary>
    public const string ServiceUnknown = Prefix + "ServiceUnknown";

    /// <summary>The service that the bus started exited before taking its name.</summary>
    public const string SpawnChildExited = Prefix + "Spawn.ChildExited";

    /// <summary>The service that the bus started was killed by a signal.</summary>
    public const string SpawnChildSignaled = Prefix + "Spawn.ChildSignaled";

    /// <summary>The configuration of the bus's launch helper is invalid.</summary>
    public const string SpawnConfigInvalid = Prefix + "Spawn.ConfigInvalid";

    /// <summary>The service's program could not be run.</summary>
    public const string SpawnExecFailed = Prefix + "Spawn.ExecFailed";

    /// <summary>The service could not be started, with no more specific name.</summary>
    public const string SpawnFailed = Prefix + "Spawn.Failed";

    /// <summary>The bus could not prepare the service's process.</summary>
    public const string SpawnFailedToSetup = Prefix + "Spawn.FailedToSetup";

    /// <summary>The service's activation file is invalid.</summary>
    public const string SpawnFileInvalid = Prefix + "Spawn.FileInvalid";

    /// <summary>The bus could not create a process for the service.</summary>
    public const string SpawnForkFailed = Prefix + "Spawn.ForkFailed";

    /// <summary>The bus ran out of memory while starting the service.</summary>
    public const string SpawnNoMemory = Prefix + "Spawn.NoMemory";

    /// <summary>The bus's launch helper has the wrong permissions.</summary>
    public const string SpawnPermissionsInvalid = Prefix + "Spawn.PermissionsInvalid";

    /// <summary>The bus's launch helper found no activation file for the name.</summary>
    public const string SpawnServiceNotFound = Prefix + "Spawn.ServiceNotFound";

    /// <summary>The bus's launch helper refused the name.</summary>
    public const string SpawnServiceNotValid = Prefix + "Spawn.ServiceNotValid";

    /// <summary>The service that the bus started did not take its name in time, or another operation took too long.</summary>
    public const string TimedOut = Prefix + "TimedOut";

    /// <summary>An operation of the other end, such as on a socket, timed out.</summary>
    public const string Timeout = Prefix + "Timeout";

    /// <summary>The bus does not know the process behind that connection.</summary>
    public const string UnixProcessIdUnknown = Prefix + "UnixProcessIdUnknown";

    /// <summary>The object has no such interface.</summary>
    public const string UnknownInterface = Prefix + "UnknownInterface";

    /// <summary>The interface has no such method.</summary>
    public const string UnknownMethod = Prefix + "UnknownMethod";

    /// <summary>There is no object at the path.</summary>
    public const string UnknownObject = Prefix + "UnknownObject";

    /// <summary>The interface has no such property.</summary>
    public const string UnknownProperty = Prefix + "UnknownProperty";
}
