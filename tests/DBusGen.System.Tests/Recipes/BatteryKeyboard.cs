using System.Buffers.Binary;

namespace DBusGen.SystemTests.Recipes;

/// <summary>A keyboard with a battery, made with the kernel's uhid, since Debian has no module that pretends to be a battery.</summary>
internal sealed class BatteryKeyboard : IDisposable
{
    // The kinds of message, from linux/uhid.h.
    private const byte Destroy = 1;
    private const byte Question = 9;
    private const byte Answer = 10;
    private const byte Create = 11;
    private const byte Input = 12;
    private const byte BatteryReport = 2;

    // Report 1 has the modifier keys, and report 2 the charge from 0 to 100.
    private const string Reports = "05010906a1018501050719e029e71500250175019508810285020506092015002564750895018102c0";

    private readonly FileStream _device = new("/dev/uhid", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
    private volatile byte _charge = 80;

    public BatteryKeyboard()
    {
        const int NameAt = 4,
            SerialAt = 196,
            LengthAt = 260,
            BusAt = 262,
            ReportsAt = 280;
        byte[] reports = Convert.FromHexString(Reports);
        byte[] message = [Create, .. new byte[ReportsAt - 1], .. reports];
        "Test pack"u8.CopyTo(message.AsSpan(NameAt));
        "pack1"u8.CopyTo(message.AsSpan(SerialAt));
        BinaryPrimitives.WriteUInt16LittleEndian(message.AsSpan(LengthAt), (ushort)reports.Length);
        BinaryPrimitives.WriteUInt16LittleEndian(message.AsSpan(BusAt), 6);
        Send(message);
        new Thread(AnswerQuestions) { IsBackground = true }.Start();
    }

    public void Report(byte charge)
    {
        _charge = charge;
        Send([Input, 0, 0, 0, 2, 0, BatteryReport, charge]);
    }

    public void Dispose() => Send([Destroy, 0, 0, 0]);

    private void Send(byte[] message) => _device.Write(message);

    /// <summary>The kernel's last message says that the device has stopped.</summary>
    private void AnswerQuestions()
    {
        const byte Stopped = 3;
        using FileStream device = _device;
        byte[] message = new byte[4400];
        while (device.Read(message) > 0 && message[0] != Stopped)
        {
            if (message[0] == Question)
            {
                Send([Answer, 0, 0, 0, .. message[4..8], 0, 0, 2, 0, BatteryReport, _charge]);
            }
        }
    }
}
