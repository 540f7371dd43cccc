using System.Text;
using System.Threading.Channels;
using DBusGen;
using DBusGen.Bluetooth;
using DBusGen.NetworkManager;

// A phone subscribes to the status, and writes a network's name, a line break and the password to the request.
const string ServiceId = "7b1f0001-5c3e-4a8d-9d52-6f0c2e41a7b3";
const string RequestId = "7b1f0002-5c3e-4a8d-9d52-6f0c2e41a7b3";
const string StatusId = "7b1f0003-5c3e-4a8d-9d52-6f0c2e41a7b3";

var requests = Channel.CreateBounded<(Ssid Ssid, string Password)>(1);
var status = new LocalCharacteristic(StatusId) { Value = "Waiting"u8.ToArray(), CanNotify = true };

// The password crosses the air, so the phone must have paired with the code that is printed here.
var request = new LocalCharacteristic(RequestId) { Security = GattSecurity.Authenticated, OnWrite = TakeAsync };
var options = new BluetoothLoopOptions
{
    Adapter = args.FirstOrDefault(),
    Agent = new() { ShowCode = (phone, code) => Console.WriteLine($"The code for {phone} is {code}") },
    OnStarted = adapter => Console.WriteLine($"Waiting for a phone on {adapter}. Press Ctrl+C to stop."),
    OnInterrupted = error => Console.WriteLine(error.Message),
};

await using var bus = await DBusConnection.ConnectSystemAsync();
var advertisement = new Advertisement { Name = "Wi-Fi setup", Services = [ServiceId] };
Task serving = new BluetoothClient(bus).KeepServingAsync([new LocalService(ServiceId, request, status)], advertisement, options);
await await Task.WhenAny(serving, JoinEachAsync());

// BlueZ gives a write 5 seconds, and a join takes longer. So the write only queues it, and the outcome is a notification.
Task TakeAsync(byte[] value, GattRequest write)
{
    int end = Array.IndexOf(value, (byte)'\n');
    if (end is < 1 or > 32 || write.Offset > 0)
    {
        throw new BluetoothException(BluetoothError.InvalidValueLength, "It needs a name of 1 to 32 bytes and a line break.");
    }

    if (!requests.Writer.TryWrite((new Ssid(value.AsSpan(0, end)), Encoding.UTF8.GetString(value.AsSpan(end + 1)))))
    {
        throw new BluetoothException(BluetoothError.InProgress, "Another join is waiting.");
    }

    return Task.CompletedTask;
}

async Task JoinEachAsync()
{
    await foreach ((Ssid ssid, string password) in requests.Reader.ReadAllAsync())
    {
        // Each word fits in the 20 bytes that every notification can hold.
        status.Notify("Joining"u8);
        try
        {
            WifiDevice wifi = await new NetworkClient(bus).GetWifiAsync();
            await wifi.JoinAsync(ssid, password);
            status.Notify("Connected"u8);
        }
        catch (NetworkException error)
        {
            Console.WriteLine(error.Message);
            status.Notify(Encoding.UTF8.GetBytes($"{error.Error}"));
        }
    }
}
