using System.Buffers.Binary;
using DBusGen;
using DBusGen.Bluetooth;

// The Bluetooth standard's numbers.
const uint HeartRateService = 0x180D;
const uint Measurement = 0x2A37;

using var stopping = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = true;
    stopping.Cancel();
};

await using var bus = await DBusConnection.ConnectSystemAsync();
var options = new BluetoothLoopOptions { Adapter = args.FirstOrDefault(), OnInterrupted = error => Console.WriteLine(error.Message) };
Console.WriteLine("Looking for a heart rate monitor. Press Ctrl+C to stop.");
try
{
    await new BluetoothClient(bus).KeepConnectedAsync(new() { Services = [HeartRateService] }, ShowRatesAsync, options, stopping.Token);
}
catch (OperationCanceledException)
{
    // The device has been disconnected.
}

// This runs again for each new link.
static async Task ShowRatesAsync(GattConnection connection, CancellationToken cancellationToken)
{
    Console.WriteLine($"Connected to {await connection.Device.GetInfoAsync(cancellationToken)}.");
    var measurement = await connection.GetCharacteristicAsync(Measurement, null, cancellationToken);
    await using var values = await measurement.SubscribeAsync(cancellationToken);
    await foreach (byte[] value in values.WithCancellation(cancellationToken))
    {
        // The lowest bit of the first byte says whether the rate takes two bytes or one.
        int rate = (value[0] & 1) == 1 ? BinaryPrimitives.ReadUInt16LittleEndian(value.AsSpan(1)) : value[1];
        Console.WriteLine($"{rate} beats a minute");
    }
}
