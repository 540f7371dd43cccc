namespace DBusGen;

/// <summary>Where calls wait until the bus has room for them.</summary>
internal interface ICallGate
{
    /// <summary>The call with this key in the call table has ended without a reply, as by a timeout.</summary>
    void OnAbandoned(long key);

    /// <summary>Says why a call had to wait.</summary>
    string DescribeSlots();
}
