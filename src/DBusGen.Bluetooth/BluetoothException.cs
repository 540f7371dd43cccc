using System.Globalization;

namespace DBusGen.Bluetooth;

/// <summary>An error from BlueZ or a device. A peripheral's handler throws one to answer with that error.</summary>
public sealed class BluetoothException : DBusException
{
    private const string Prefix = "org.bluez.Error.";
    private const string AttErrorLead = "ATT error: 0x";
    private const byte FirstApplicationError = 0x80;
    private const byte LastApplicationError = 0x9F;

    /// <summary>Creates an error.</summary>
    public BluetoothException(BluetoothError error, string message)
        : this(error, error == BluetoothError.ServiceUnavailable ? DBusErrors.NameHasNoOwner : Prefix + error, message, null) { }

    private BluetoothException(BluetoothError error, string errorName, string message, Exception? cause)
        : base(errorName, message, cause) => Error = error;

    /// <summary>What went wrong.</summary>
    public BluetoothError Error { get; }

    /// <summary>What lies behind it, if that could be found out.</summary>
    public BluetoothCause Cause { get; private init; }

    /// <summary>The device's own error code, where BlueZ has no name for it.</summary>
    public byte? AttError { get; private init; }

    /// <summary>Creates an error whose meaning your own service defines.</summary>
    /// <param name="code">From 0x80 to 0x9F.</param>
    public static BluetoothException FromApplicationError(byte code)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(code, FirstApplicationError);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(code, LastApplicationError);

        // BlueZ takes the code from the message.
        return new(BluetoothError.Failed, $"0x{code:x2}") { AttError = code };
    }

    /// <summary>Gives null for an error that has nothing to do with Bluetooth, such as a lost bus.</summary>
    /// <param name="error">What the call threw.</param>
    /// <param name="attempt">What was tried, to follow "Could not".</param>
    internal static BluetoothException? From(DBusException error, string attempt)
    {
        if (Classify(error) is not var (kind, cause))
        {
            return null;
        }

        var typed = new BluetoothException(kind, error.ErrorName, $"Could not {attempt}: {cause.TrimEnd('.')}.", error)
        {
            AttError = FindAttError(error.Message),
        };

        // BlueZ 5.66 has no name for it.
        bool isBlocked = error.ErrorName == Prefix + "Blocked" || error.Message == "Blocked through rfkill";
        return isBlocked ? Because(BluetoothError.NotReady, BluetoothCause.Blocked, attempt, error) : typed;
    }

    internal static BluetoothException Because(BluetoothError error, BluetoothCause cause, string attempt, Exception? original = null)
    {
        string reason = cause switch
        {
            BluetoothCause.Blocked => "the adapter is blocked by rfkill",
            BluetoothCause.OutOfReach => "it did not answer. It is out of reach, off, or connected to something else",
            BluetoothCause.PairingForgotten =>
                "it ended the link at once, so it has probably forgotten the pairing. Call ForgetAsync, and pair again",
            _ => "the adapter is off",
        };
        string ownWords = original?.GetBaseException() is DBusException answer and not BluetoothException
            ? $" BlueZ says: {answer.Message}"
            : "";
        string errorName = (original as DBusException)?.ErrorName ?? Prefix + error;
        return new(error, errorName, $"Could not {attempt}: {reason}.{ownWords}", original) { Cause = cause };
    }

    private static (BluetoothError Kind, string Cause)? Classify(DBusException error)
    {
        if (error.ErrorName == DBusErrors.NoReply)
        {
            return (BluetoothError.ServiceUnavailable, error.MeansNoService() ? "bluetoothd has stopped" : "bluetoothd does not answer");
        }

        if (error.MeansNoService())
        {
            return (BluetoothError.ServiceUnavailable, "bluetoothd is not running");
        }

        if (error.MeansNoMember())
        {
            return (BluetoothError.DoesNotExist, "BlueZ has no such object, or no longer");
        }

        if (!error.ErrorName.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return null;
        }

        BluetoothError kind = Enum.TryParse(error.ErrorName[Prefix.Length..], out BluetoothError named) ? named : BluetoothError.Other;

        // BlueZ reports several conditions that have names of their own under general ones.
        return (kind, error.Message) switch
        {
            (BluetoothError.NotReady, _) => (kind, "the adapter is off"),
            (BluetoothError.Failed, "Not connected") => (BluetoothError.NotConnected, "the device is not connected"),
            (BluetoothError.Failed, "Busy") => (BluetoothError.Busy, "the adapter is busy"),
            (BluetoothError.Failed, "Failed to parse advertisement.") => (
                BluetoothError.InvalidLength,
                "the advertisement is too long for the adapter"
            ),
            (BluetoothError.InvalidArguments, "Invalid Length") => (
                BluetoothError.InvalidValueLength,
                "the device refused the value's length"
            ),
            (BluetoothError.InvalidArguments, "Invalid offset") => (BluetoothError.InvalidOffset, "the device refused the offset"),
            _ => (kind, error.Message),
        };
    }

    private static byte? FindAttError(string message) =>
        message.Split(AttErrorLead) is [_, var digits]
        && byte.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out byte code)
            ? code
            : null;
}
