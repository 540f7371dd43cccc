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

using var pulse = new Timer(_ => measurement.Notify([0, (byte)Random.Shared.Next(60, 70)]), null, TimeSpan.Zero, TimeSpan.FromSeconds(1));

// BlueZ takes the services and the advertisement back by itself when the process ends.
await using var bus = await DBusConnection.ConnectSystemAsync();
await new BluetoothClient(bus).KeepServingAsync(
    [new LocalService(HeartRateService, measurement, location, control)],
    new() { Name = "Pretend pulse", Services = [HeartRateService] },
    new()
    {
        Adapter = args.FirstOrDefault(),
        OnStarted = adapter => Console.WriteLine($"Pretending to be a heart rate monitor on {adapter}. Press Ctrl+C to stop."),
        OnInterrupted = error => Console.WriteLine(error.Message),
    }
);
