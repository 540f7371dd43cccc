namespace DBusGen;

/// <summary>What a reply tells of the bus and its slots.</summary>
internal enum ReplyKind
{
    /// <summary>It comes from a service, which is therefore running.</summary>
    FromService,

    /// <summary>The bus's own answer, unless that is a plain "false".</summary>
    FromBus,

    BusSaysNo,

    /// <summary>The bus has no slot, or the service's queue is full. The error has one name for both.</summary>
    OverLimit,

    /// <summary>The service has left, so the bus has freed all the slots of calls to it.</summary>
    ServiceLeft,

    /// <summary>Any other error of the bus's.</summary>
    BusError,

    /// <summary>The same, from dbus-broker.</summary>
    BrokersError,
}
