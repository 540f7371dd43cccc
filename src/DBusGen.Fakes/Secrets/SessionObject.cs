using System.Security.Cryptography;
using DBusGen.Desktop.Protocol;

namespace DBusGen.Fakes.SecretWire;

/// <summary>How secrets travel to and from one connection. With no key, they travel as they are.</summary>
internal sealed class SessionObject(Keyring keyring, ObjectPath path, string? owner, byte[]? key) : ISessionObject
{
    public ObjectPath Path => path;

    public string? Owner => owner;

    public void Close(DBusCallContext context)
    {
        if (context.Sender != owner)
        {
            throw new DBusException(DBusErrors.AccessDenied, "The session belongs to another connection.");
        }

        lock (keyring.Gate)
        {
            keyring.Sessions.Remove(this);
        }
    }

    public SecretEnvelope Wrap(SecretValue value)
    {
        if (key is null)
        {
            return new SecretEnvelope(path, [], value.Bytes, value.ContentType);
        }

        using var aes = Aes.Create();
        aes.Key = key;
        byte[] vector = RandomNumberGenerator.GetBytes(KeyExchange.AesBytes);
        return new SecretEnvelope(path, vector, aes.EncryptCbc(value.Bytes, vector), value.ContentType);
    }

    public SecretValue Unwrap(SecretEnvelope envelope)
    {
        if (key is null)
        {
            return new SecretValue(envelope.Value, envelope.ContentType);
        }

        using var aes = Aes.Create();
        aes.Key = key;
        try
        {
            return new SecretValue(aes.DecryptCbc(envelope.Value, envelope.Parameters), envelope.ContentType);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new DBusException(DBusErrors.InvalidArgs, "The secret is not encrypted with the session's key.");
        }
    }
}
