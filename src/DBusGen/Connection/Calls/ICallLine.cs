namespace DBusGen;

/// <summary>Where calls wait until the bus has room for them.</summary>
internal interface ICallLine
{
    /// <summary>A call has timed out or been cancelled while it waited.</summary>
    void OnEndedInLine();

    /// <summary>Says why a call had to wait.</summary>
    string DescribeSlots();
}
