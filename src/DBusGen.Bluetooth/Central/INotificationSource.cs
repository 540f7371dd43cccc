namespace DBusGen.Bluetooth;

/// <summary>What feeds a <see cref="GattNotifications"/>.</summary>
internal interface INotificationSource
{
    /// <summary>Ends the stream behind what has arrived, before it first waits, and then unsubscribes. The first end counts.</summary>
    /// <param name="cause">What the stream throws. Null ends it quietly.</param>
    Task EndAsync(DBusException? cause);
}
