using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;

namespace DBusGen.Fakes.SecretWire;

/// <summary>The service's half of opening a session.</summary>
internal static class KeyExchange
{
    public const int AesBytes = 16;

    private const string Plain = "plain";
    private const string Encrypted = "dh-ietf1024-sha256-aes128-cbc-pkcs7";
    private const int PrimeBytes = 128;

    // A fake guards no real secret, and a short exponent keeps tests quick.
    private const int ExponentBytes = 8;

    // The second Oakley group of RFC 2409, whose generator is 2.
    private static readonly BigInteger Prime = BigInteger.Parse(
        "00FFFFFFFFFFFFFFFFC90FDAA22168C234C4C6628B80DC1CD129024E088A67CC74020BBEA63B139B22514A08798E3404DD"
            + "EF9519B3CD3A431B302B0A6DF25F14374FE1356D6D51C245E485B576625E7EC6F44C42E9A637ED6B0BFF5CB6F406B7ED"
            + "EE386BFB5A899FA5AE9F24117C4B1FE649286651ECE65381FFFFFFFFFFFFFFFF",
        NumberStyles.HexNumber,
        CultureInfo.InvariantCulture
    );

    /// <summary>Gives what to reply, and the session's key, which is null for a plain one.</summary>
    public static (Variant Output, byte[]? Key) Answer(string algorithm, Variant input, KeyringKind kind) =>
        algorithm switch
        {
            Plain when input.Type == DBusType.String => ("", null),
            Encrypted when input.TryGet<byte[]>(out var theirPublic) => Agree(theirPublic, kind == KeyringKind.KWallet),
            Plain or Encrypted => throw new DBusException(DBusErrors.InvalidArgs, $"{algorithm} takes no input of type {input.Signature}."),
            _ => throw new DBusException(DBusErrors.NotSupported, $"The algorithm is '{algorithm}', and not {Plain} or {Encrypted}."),
        };

    private static (Variant Output, byte[]? Key) Agree(byte[] theirKey, bool misreads)
    {
        BigInteger theirPublic = ToNumber(misreads && theirKey is [0xFF, >= 0x80, ..] ? theirKey[1..] : theirKey);
        BigInteger ownPrivate = ToNumber([1, .. RandomNumberGenerator.GetBytes(ExponentBytes)]);
        byte[] ownPublic = ToBytes(BigInteger.ModPow(2, ownPrivate, Prime));
        byte[] shared = ToBytes(BigInteger.ModPow(theirPublic, ownPrivate, Prime));

        // The key is derived from the number at its full length, with any zeros that it starts with.
        byte[] padded = misreads ? shared : [.. new byte[PrimeBytes - shared.Length], .. shared];
        return (ownPublic, HKDF.DeriveKey(HashAlgorithmName.SHA256, padded, AesBytes));
    }

    private static BigInteger ToNumber(byte[] bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private static byte[] ToBytes(BigInteger number) => number.ToByteArray(isUnsigned: true, isBigEndian: true);
}
