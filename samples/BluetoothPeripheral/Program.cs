using DBusGen;
using DBusGen.Bluetooth;

// The Bluetooth standard's numbers.
const uint HeartRateService = 0x180D;
const byte OnTheWrist = 2;
const byte ResetEnergy = 1;
const byte UnknownCommand = 0x80;

var measurement = new LocalCharacteristic(0x2A37) { CanNotify = true };
var location = new LocalCharacteristic(0x2A38) { Value = [OnTheWrist] };
var control = new LocalCharacteristic(0x2A39)
{
    OnWrite = (command, request) =>
    {
        if (command is not [ResetEnergy])
        {
            throw BluetoothException.FromApplicationError(UnknownCommand);
        }

        Console.WriteLine($"{request.Device} has reset the energy count.");
        return Task.CompletedTask;
    },
};

await using var bus = await DBusConnection.ConnectSystemAsync();
var adapter = await new BluetoothClient(bus).GetAdapterAsync(args.FirstOrDefault());
await using var services = await adapter.ServeAsync([new LocalService(HeartRateService, measurement, location, control)]);
await using var advertising = await adapter.AdvertiseAsync(new() { Name = "Pretend pulse", Services = [HeartRateService] });
Console.WriteLine($"Pretending to be a heart rate monitor on {adapter}. Press Ctrl+C to stop.");

// BlueZ takes both back by itself when the process ends.
using var clock = new PeriodicTimer(TimeSpan.FromSeconds(1));
while (await clock.WaitForNextTickAsync() && !services.Closed.IsCompleted)
{
    measurement.Notify([0, (byte)Random.Shared.Next(60, 70)]);
}

Console.Error.WriteLine((await services.Closed)?.Message);
return 1;
