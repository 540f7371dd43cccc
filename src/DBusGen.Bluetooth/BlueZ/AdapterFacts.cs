using System.Globalization;

namespace DBusGen.Bluetooth;

/// <summary>What follows from an adapter's properties.</summary>
internal static class AdapterFacts
{
    // Unless its configuration says otherwise, BlueZ gives its own version here, as two bytes in hexadecimal.
    private const string OwnModalias = "usb:v1D6Bp0246d";

    public static Task<AdapterProperties> ReadAsync(DBusConnection bus, ObjectPath adapter, CancellationToken cancellationToken) =>
        BlueZ.Open<ListedAdapterProxy>(bus, adapter).Properties.GetAllAsync(cancellationToken);

    /// <summary>For what only improves an error.</summary>
    public static Task<AdapterProperties?> ReadOrNullAsync(DBusConnection bus, ObjectPath adapter, CancellationToken cancellationToken) =>
        ServiceErrors.ReadOrDefaultAsync(() => ReadAsync(bus, adapter, cancellationToken));

    /// <summary>BlueZ before 5.56 does not say.</summary>
    public static bool MayHaveLowEnergy(this AdapterProperties adapter) => adapter.Roles?.Contains("central") != false;

    /// <summary>False also if the version is not known.</summary>
    public static bool IsBefore(this AdapterProperties adapter, int major, int minor) =>
        adapter.Modalias?.Split(OwnModalias) is ["", var digits]
        && int.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int version)
        && version < (major << 8 | minor);

    /// <summary>For BlueZ 5.66, which does not tell. State 1 means that neither kind of switch blocks it.</summary>
    public static bool IsBlockedInKernel(string adapter)
    {
        try
        {
            return Directory
                .GetDirectories($"/sys/class/bluetooth/{adapter}", "rfkill*")
                .Any(folder => File.ReadAllText($"{folder}/state").Trim() != "1");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Gives null for an adapter that is on.</summary>
    public static BluetoothException? DescribeIfOff(this AdapterProperties adapter, string attempt, Exception? original = null)
    {
        if (adapter.Powered != false)
        {
            return null;
        }

        BluetoothCause cause = adapter.PowerState == "off-blocked" ? BluetoothCause.Blocked : BluetoothCause.Unknown;
        return BluetoothException.Because(BluetoothError.NotReady, cause, attempt, original);
    }

    /// <summary>BlueZ has a different error for an adapter that is off in nearly every method, and 5.82 also forgets its unpaired devices. So its state is asked for.</summary>
    public static async Task ThrowIfOffAsync(DBusConnection bus, ObjectPath adapter, string attempt, BluetoothException failure)
    {
        if (failure.Error == BluetoothError.ServiceUnavailable)
        {
            return;
        }

        AdapterProperties? state = await ReadOrNullAsync(bus, adapter, CancellationToken.None).ConfigureAwait(false);
        if (state?.DescribeIfOff(attempt, failure) is { } off)
        {
            throw off;
        }
    }
}
