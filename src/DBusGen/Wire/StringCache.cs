using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace DBusGen;

/// <summary>
/// Decodes strings, sharing the short ones that repeat: names, keys and states make up most D-Bus text.
/// The table has a bounded size and needs no lock, since a hit is always compared in full.
/// </summary>
internal static class StringCache
{
    private const int MaxLength = 64;

    // Both are powers of two. Clearing the full table would cost a short-lived program sixteen page faults.
    private const int FirstSlots = 128;
    private const int Slots = 4096;

    private static Entry[] _entries = new Entry[FirstSlots];

    /// <summary>After as many misses as the first table has slots, an empty table of the full size replaces it.</summary>
    private static int _firstMisses;

    /// <summary>Returns null if the bytes are not UTF-8 or hold a NUL.</summary>
    public static string? Decode(ReadOnlySpan<byte> utf8)
    {
        if (utf8.IsEmpty)
        {
            return "";
        }

        if (utf8.Length > MaxLength)
        {
            return DecodeNew(utf8);
        }

        uint hash = Hash(utf8);
        Entry[] entries = _entries;
        ref Entry entry = ref entries[hash & (uint)(entries.Length - 1)];
        if (entry.Text is { } cached && Ascii.Equals(utf8, cached))
        {
            return cached;
        }

        // Admit a string on its second sighting, so that one-off text neither evicts others nor lingers.
        string? text = DecodeNew(utf8);
        if (entry.LastMiss == hash)
        {
            entry.Text = text;
        }

        entry.LastMiss = hash;
        if (entries.Length == FirstSlots && Interlocked.Increment(ref _firstMisses) == FirstSlots)
        {
            _entries = new Entry[Slots];
        }

        return text;
    }

    private static string? DecodeNew(ReadOnlySpan<byte> utf8)
    {
        if (utf8.Contains((byte)0))
        {
            return null;
        }

        if (Ascii.IsValid(utf8))
        {
            return AsciiText.Decode(utf8);
        }

        return Utf8.IsValid(utf8) ? Encoding.UTF8.GetString(utf8) : null;
    }

    private static uint Hash(ReadOnlySpan<byte> bytes)
    {
        const ulong Multiplier = 0x9E3779B97F4A7C15;
        ulong hash = (ulong)bytes.Length;
        if (bytes.Length < sizeof(ulong))
        {
            foreach (byte b in bytes)
            {
                hash = (hash << 8) | b;
            }
        }
        else
        {
            for (int i = 0; i < bytes.Length - sizeof(ulong); i += sizeof(ulong))
            {
                hash = BitOperations.RotateLeft((hash ^ MemoryMarshal.Read<ulong>(bytes[i..])) * Multiplier, 29);
            }

            hash ^= MemoryMarshal.Read<ulong>(bytes[^sizeof(ulong)..]);
        }

        hash *= Multiplier;
        return (uint)(((hash ^ (hash >> 32)) * Multiplier) >> 32);
    }

    private struct Entry
    {
        public string? Text;
        public uint LastMiss;
    }
}
