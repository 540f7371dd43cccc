using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;

namespace DBusGen.Desktop;

/// <summary>
/// The Secret Service's encrypted session, which keeps secrets out of message buffers and bus monitors. Each is used for one transfer, so
/// that no key outlives its secret, and a restart of the service leaves nothing stale.
/// </summary>
internal sealed class EncryptedSession : IAsyncDisposable
{
    private const string Algorithm = "dh-ietf1024-sha256-aes128-cbc-pkcs7";
    private const int PrimeBytes = 128;
    private const int AesBytes = 16;

    // Over twice the 80 bits of security that the group has. A longer exponent would only be slower.
    private const int ExponentBytes = 32;

    // The second Oakley group of RFC 2409, whose generator is 2. The framework has no finite-field Diffie-Hellman.
    private static readonly BigInteger Prime = BigInteger.Parse(
        "00FFFFFFFFFFFFFFFFC90FDAA22168C234C4C6628B80DC1CD129024E088A67CC74020BBEA63B139B22514A08798E3404DD"
            + "EF9519B3CD3A431B302B0A6DF25F14374FE1356D6D51C245E485B576625E7EC6F44C42E9A637ED6B0BFF5CB6F406B7ED"
            + "EE386BFB5A899FA5AE9F24117C4B1FE649286651ECE65381FFFFFFFFFFFFFFFF",
        NumberStyles.HexNumber,
        CultureInfo.InvariantCulture
    );

    private readonly SecretSessionProxy _session;
    private readonly Aes _aes;

    private EncryptedSession(SecretSessionProxy session, Aes aes)
    {
        _session = session;
        _aes = aes;
    }

    public ObjectPath Path => _session.Path;

    /// <summary>
    /// KWallet 6.13 derives another key if the shared number starts with a zero byte, as one in 256 does. Only a new session has another.
    /// </summary>
    public static async Task<EncryptedSession> OpenAsync(SecretServiceProxy service, CancellationToken cancellationToken)
    {
        while (true)
        {
            (BigInteger ownPrivate, byte[] ownPublic) = CreateKeys();
            (Variant output, ObjectPath path) = await service
                .OpenSessionAsync(Algorithm, ownPublic, cancellationToken)
                .ConfigureAwait(false);
            var session = new SecretSessionProxy(service.Connection, service.Destination, path)
            {
                CallDefaults = CommonOptions.NoAutoStart,
            };
            byte[] shared = Agree(ownPrivate, output);
            try
            {
                if (shared[0] != 0)
                {
                    return new EncryptedSession(session, CreateCipher(shared));
                }
            }
            finally
            {
                CryptographicOperations.ZeroMemory(shared);
            }

            await ServiceErrors.CleanUpAsync(() => session.CloseAsync()).ConfigureAwait(false);
        }
    }

    public SecretEnvelope Encrypt(Secret secret)
    {
        byte[] vector = RandomNumberGenerator.GetBytes(AesBytes);
        return new SecretEnvelope(Path, vector, _aes.EncryptCbc(secret.RevealBytes(), vector), secret.ContentType);
    }

    public Secret Decrypt(SecretEnvelope envelope)
    {
        if (envelope.Parameters.Length != AesBytes)
        {
            throw new CryptographicException("The keyring did not encrypt the secret as agreed.");
        }

        byte[] plain = GC.AllocateArray<byte>(envelope.Value.Length, pinned: true);
        try
        {
            int length = _aes.DecryptCbc(envelope.Value, envelope.Parameters, plain);
            return Secret.FromBytes(plain.AsSpan(0, length), envelope.ContentType);
        }
        finally
        {
            CryptographicOperations.ZeroMemory(plain);
        }
    }

    public ValueTask DisposeAsync()
    {
        _aes.Dispose();
        return new ValueTask(ServiceErrors.CleanUpAsync(() => _session.CloseAsync()));
    }

    /// <summary>KWallet 6.13 misreads a public key that starts with 0xFF and then 0x80 or more.</summary>
    private static (BigInteger Private, byte[] Public) CreateKeys()
    {
        while (true)
        {
            BigInteger ownPrivate = ToNumber(RandomNumberGenerator.GetBytes(ExponentBytes));
            byte[] ownPublic = ToBytes(BigInteger.ModPow(2, ownPrivate, Prime));
            if (ownPublic is not [0xFF, >= 0x80, ..])
            {
                return (ownPrivate, ownPublic);
            }
        }
    }

    private static byte[] Agree(BigInteger ownPrivate, Variant theirKey)
    {
        BigInteger theirPublic = theirKey.TryGet<byte[]>(out var bytes) ? ToNumber(bytes) : 0;
        if (theirPublic <= 1 || theirPublic >= Prime - 1)
        {
            throw new CryptographicException("The keyring's public key is not valid.");
        }

        return ToBytes(BigInteger.ModPow(theirPublic, ownPrivate, Prime));
    }

    private static Aes CreateCipher(byte[] shared)
    {
        byte[] key = HKDF.DeriveKey(HashAlgorithmName.SHA256, shared, AesBytes);
        var aes = Aes.Create();
        aes.Key = key;
        CryptographicOperations.ZeroMemory(key);
        return aes;
    }

    private static BigInteger ToNumber(byte[] bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private static byte[] ToBytes(BigInteger number)
    {
        byte[] bytes = new byte[PrimeBytes];
        number.TryWriteBytes(bytes.AsSpan(PrimeBytes - number.GetByteCount(isUnsigned: true)), out _, isUnsigned: true, isBigEndian: true);
        return bytes;
    }
}
