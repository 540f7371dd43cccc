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

try
{
    await using var bus = await DBusConnection.ConnectSystemAsync();
    var adapter = await new BluetoothClient(bus).GetAdapterAsync(args.FirstOrDefault());

    Console.WriteLine($"Looking for a heart rate monitor with {adapter}.");
    var device = await adapter.FindDeviceAsync(new() { Services = [HeartRateService] }, stopping.Token);
    await using var connection = await device.ConnectAsync(stopping.Token);
    Console.WriteLine($"Connected to {await device.GetInfoAsync()}. Press Ctrl+C to stop.");

    var measurement = await connection.GetCharacteristicAsync(Measurement);
    await using var values = await measurement.SubscribeAsync();
    await foreach (byte[] value in values.WithCancellation(stopping.Token))
    {
        // The lowest bit of the first byte says whether the rate takes two bytes or one.
        int rate = (value[0] & 1) == 1 ? BinaryPrimitives.ReadUInt16LittleEndian(value.AsSpan(1)) : value[1];
        Console.WriteLine($"{rate} beats a minute");
    }
}
catch (BluetoothException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
catch (OperationCanceledException)
{
    // Leaving the block above has disconnected the device.
}

return 0;
