namespace DBusGen.SystemSuites.Bluetooth;

internal static class BluetoothAssert
{
    public static async Task<BluetoothException> FailsAsync(BluetoothError expected, Task attempt)
    {
        Exception? error = await Record.ExceptionAsync(attempt.Guarded);
        Assert.True(error is BluetoothException typed && typed.Error == expected, $"Expected {expected}, but got: {error}");
        return (BluetoothException)error;
    }
}
