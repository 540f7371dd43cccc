using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>A refusal as it crosses the air: one byte, with no text.</summary>
[SuppressMessage("Design", "CA1064", Justification = "It is always translated before it leaves the fake.")]
internal sealed class AttException(byte code) : Exception($"ATT error 0x{code:x2}")
{
    public const byte ReadNotPermitted = 0x02;
    public const byte WriteNotPermitted = 0x03;
    public const byte NotPaired = 0x05;
    public const byte NotSupported = 0x06;

    /// <summary>The general error, which a request also gets when its link ends.</summary>
    public const byte Unlikely = 0x0E;

    private const byte InvalidOffset = 0x07;
    private const byte NotAuthorized = 0x08;
    private const byte InvalidLength = 0x0D;
    private const byte FirstApplicationError = 0x80;
    private const byte LastApplicationError = 0x9F;
    private const byte InProgress = 0xFE;

    /// <summary>Translates what a peripheral's handler threw.</summary>
    public static AttException From(DBusException error, byte notPermitted) =>
        new(
            error.ErrorName switch
            {
                BlueZErrors.Prefix + "Failed" => ParseApplicationError(error.Message),
                BlueZErrors.Prefix + "NotPermitted" => notPermitted,
                BlueZErrors.Prefix + "NotSupported" => NotSupported,
                BlueZErrors.Prefix + "NotAuthorized" => NotAuthorized,
                BlueZErrors.Prefix + "InvalidValueLength" => InvalidLength,
                BlueZErrors.Prefix + "InvalidOffset" => InvalidOffset,
                BlueZErrors.Prefix + "InProgress" => InProgress,
                _ => Unlikely,
            }
        );

    /// <summary>Gives what BlueZ answers its client.</summary>
    public DBusException ToBlueZError() =>
        code switch
        {
            ReadNotPermitted => BlueZErrors.Named("NotPermitted", "Read not permitted"),
            WriteNotPermitted => BlueZErrors.Named("NotPermitted", "Write not permitted"),
            NotPaired => BlueZErrors.Named("NotPermitted", "Not paired"),
            NotSupported => BlueZErrors.NotSupported,
            InvalidOffset => BlueZErrors.Named("InvalidArguments", "Invalid offset"),
            InvalidLength => BlueZErrors.Named("InvalidArguments", "Invalid Length"),
            NotAuthorized => BlueZErrors.Named("NotAuthorized", "Operation Not Authorized"),
            _ => BlueZErrors.Failed($"Operation failed with ATT error: 0x{code:x2}"),
        };

    /// <summary>Gives what a test that plays the central gets.</summary>
    public BluetoothException ToBluetoothException()
    {
        if (code is >= FirstApplicationError and <= LastApplicationError)
        {
            return BluetoothException.FromApplicationError(code);
        }

        BluetoothError error = code switch
        {
            ReadNotPermitted or WriteNotPermitted or NotPaired => BluetoothError.NotPermitted,
            NotSupported => BluetoothError.NotSupported,
            InvalidOffset => BluetoothError.InvalidOffset,
            InvalidLength => BluetoothError.InvalidValueLength,
            NotAuthorized => BluetoothError.NotAuthorized,
            _ => BluetoothError.Failed,
        };
        return new(error, $"The peripheral refused: {ToBlueZError().Message}.");
    }

    private static byte ParseApplicationError(string message) =>
        message.StartsWith("0x", StringComparison.Ordinal)
        && byte.TryParse(message.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out byte parsed)
        && parsed is >= FirstApplicationError and <= LastApplicationError
            ? parsed
            : FirstApplicationError;
}
