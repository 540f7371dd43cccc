using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace DBusGen;

/// <summary>
/// Finds the subscribers that a message might match, in a time that does not grow with their number.
/// Each is filed under a hash of its path, member and first argument; a message is looked up once for each combination of those in use.
/// </summary>
internal sealed class SubscriberIndex
{
    private const int ByMember = 1;
    private const int ByArgument = 2;
    private const int ByPath = 4;
    private const int ByNamespace = 8;
    private const int Shapes = 16;

    private readonly Dictionary<long, OrderedSet<Subscriber>> _buckets = [];
    private readonly int[] _countByShape = new int[Shapes];
    private uint _shapesInUse;

    // Bounds the walk along a path, whose length a peer chooses.
    private int _longestNamespace;

    public bool IsEmpty => _buckets.Count == 0;

    public void Add(Subscriber subscriber)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(_buckets, KeyOf(subscriber.Rule, out int shape), out _).Add(subscriber);
        _countByShape[shape]++;
        _shapesInUse |= 1u << shape;
        _longestNamespace = Math.Max(_longestNamespace, subscriber.Rule.PathNamespace?.Value.Length ?? 0);
    }

    public void Remove(Subscriber subscriber)
    {
        long key = KeyOf(subscriber.Rule, out int shape);
        ref OrderedSet<Subscriber> bucket = ref CollectionsMarshal.GetValueRefOrNullRef(_buckets, key);
        bucket.Remove(subscriber);
        if (bucket.Count == 0)
        {
            _buckets.Remove(key);
        }

        if (--_countByShape[shape] == 0)
        {
            _shapesInUse &= ~(1u << shape);
        }
    }

    public void FindCandidates(Frame frame, List<Subscriber> found)
    {
        ReadOnlySpan<byte> path = frame[HeaderField.Path];
        for (uint shapes = _shapesInUse; shapes != 0; shapes &= shapes - 1)
        {
            int shape = BitOperations.TrailingZeroCount(shapes);
            ReadOnlySpan<byte> member = (shape & ByMember) != 0 ? frame[HeaderField.Member] : default;
            ReadOnlySpan<byte> argument = (shape & ByArgument) != 0 ? frame.PeekFirstString() : default;
            if ((shape & ByNamespace) == 0)
            {
                Collect(Key(shape, (shape & ByPath) != 0 ? path : default, member, argument), found);
                continue;
            }

            for (int length = 1; length <= Math.Min(path.Length, _longestNamespace); length++)
            {
                if (length == 1 || length == path.Length || path[length] == '/')
                {
                    Collect(Key(shape, path[..length], member, argument), found);
                }
            }
        }
    }

    private static long KeyOf(DBusMatchRule rule, out int shape)
    {
        string? argument = rule.ArgAt(0);
        shape =
            (rule.Member is null ? 0 : ByMember)
            | (argument is null ? 0 : ByArgument)
            | (rule.Path is null ? 0 : ByPath)
            | (rule.PathNamespace is null ? 0 : ByNamespace);
        return Key(
            shape,
            Encoding.UTF8.GetBytes((rule.Path ?? rule.PathNamespace)?.Value ?? ""),
            Encoding.UTF8.GetBytes(rule.Member ?? ""),
            Encoding.UTF8.GetBytes(argument ?? "")
        );
    }

    /// <summary>Shape and path length are kept apart from the hash, so that one message never finds a bucket twice.</summary>
    private static long Key(int shape, ReadOnlySpan<byte> path, ReadOnlySpan<byte> member, ReadOnlySpan<byte> argument)
    {
        var hash = default(HashCode);
        hash.AddBytes(path);
        hash.AddBytes(member);
        hash.AddBytes(argument);
        return ((((long)path.Length * Shapes) + shape) << 32) | (uint)hash.ToHashCode();
    }

    private void Collect(long key, List<Subscriber> found)
    {
        ref OrderedSet<Subscriber> bucket = ref CollectionsMarshal.GetValueRefOrNullRef(_buckets, key);
        if (!Unsafe.IsNullRef(ref bucket))
        {
            found.AddRange(new ReadOnlySpan<Subscriber>(bucket.Items));
        }
    }
}
