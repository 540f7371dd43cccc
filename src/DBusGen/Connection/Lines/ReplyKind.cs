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

internal static class ReplyKinds
{
    public static ReplyKind Of(Frame reply)
    {
        if (!reply.Has(HeaderField.Sender, StandardNames.Bus))
        {
            return ReplyKind.FromService;
        }

        if (reply.Type == DBusMessageType.MethodReturn)
        {
            bool isFalse = reply.Has(HeaderField.Signature, "b") && !reply.Body.ContainsAnyExcept((byte)0);
            return isFalse ? ReplyKind.BusSaysNo : ReplyKind.FromBus;
        }

        if (reply.Has(HeaderField.ErrorName, DBusErrors.LimitsExceeded))
        {
            return ReplyKind.OverLimit;
        }

        if (reply.Has(HeaderField.ErrorName, DBusErrors.NoReply))
        {
            return ReplyKind.ServiceLeft;
        }

        // dbus-daemon numbers its messages from one. dbus-broker gives them all the highest serial.
        return reply.Serial >= int.MaxValue ? ReplyKind.BrokersError : ReplyKind.BusError;
    }
}
