using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>The specification's sizes, alignments and limits.</summary>
internal static class WireLayout
{
    public const int MaxMessageSize = 128 << 20;
    public const int MaxArraySize = 64 << 20;
    public const int MaxDepth = 64;

    /// <summary>The kernel's SCM_MAX_FD.</summary>
    public const int MaxHandles = 253;

    public static DBusByteOrder NativeOrder => BitConverter.IsLittleEndian ? DBusByteOrder.LittleEndian : DBusByteOrder.BigEndian;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Align(int position, int alignment) => (position + alignment - 1) & -alignment;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int AlignmentOf(DBusType type) =>
        type switch
        {
            DBusType.Byte or DBusType.Signature or DBusType.Variant => 1,
            DBusType.Int16 or DBusType.UInt16 => 2,
            DBusType.Int64 or DBusType.UInt64 or DBusType.Double or DBusType.Struct or DBusType.DictEntry => 8,
            _ => 4,
        };

    /// <summary>Whether every bit pattern of the type's size is valid, so that arrays of it move as a block.</summary>
    public static bool IsNumber(DBusType type) =>
        type
            is DBusType.Byte
                or DBusType.Int16
                or DBusType.UInt16
                or DBusType.Int32
                or DBusType.UInt32
                or DBusType.Int64
                or DBusType.UInt64
                or DBusType.Double;

    /// <summary>The type of a C# number; the compiler folds this to a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DBusType NumberType<T>() =>
        FindNumberType<T>() is not DBusType.Invalid and var type
            ? type
            : throw new NotSupportedException($"{typeof(T)} is not a type that this method takes.");

    /// <summary>Like <see cref="NumberType"/>, but gives <see cref="DBusType.Invalid"/> for any other type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DBusType FindNumberType<T>() =>
        typeof(T) == typeof(byte) ? DBusType.Byte
        : typeof(T) == typeof(short) ? DBusType.Int16
        : typeof(T) == typeof(ushort) ? DBusType.UInt16
        : typeof(T) == typeof(int) ? DBusType.Int32
        : typeof(T) == typeof(uint) ? DBusType.UInt32
        : typeof(T) == typeof(long) ? DBusType.Int64
        : typeof(T) == typeof(ulong) ? DBusType.UInt64
        : typeof(T) == typeof(double) ? DBusType.Double
        : DBusType.Invalid;

    public static void SwapBytes(Span<byte> numbers, int size)
    {
        switch (size)
        {
            case 2:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(numbers), MemoryMarshal.Cast<byte, ushort>(numbers));
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, uint>(numbers), MemoryMarshal.Cast<byte, uint>(numbers));
                break;
            case 8:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ulong>(numbers), MemoryMarshal.Cast<byte, ulong>(numbers));
                break;
        }
    }

    /// <summary>Whether a value's few bytes say all of it.</summary>
    public static bool IsScalar(DBusType type) => type == DBusType.Boolean || IsNumber(type);

    /// <summary>Gives the bytes of the scalar with which the bytes end, as the first bytes of a <c>long</c>.</summary>
    public static long ReadLastNumber(ReadOnlySpan<byte> bytes, TypeNode type)
    {
        long bits = 0;
        bytes[^type.Alignment..].CopyTo(MemoryMarshal.AsBytes(new Span<long>(ref bits)));
        return bits;
    }
}
