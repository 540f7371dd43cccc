using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace DBusGen;

/// <summary>The descriptors of one message. Readers get duplicates, so any number of them can read it.</summary>
internal sealed class HandleSet
{
    // An array can name one descriptor millions of times; each mention as a typed value costs a duplicate.
    private const int MaxLoans = 4 * WireLayout.MaxHandles;

    private readonly RankedLock _gate = new(LockRank.Handles);
    private readonly List<HandleLoan> _loans = [];
    private readonly HandleLoan[]? _borrowed;
    private HandleLoan?[]? _lentByIndex;

    /// <summary>Takes ownership of received descriptors.</summary>
    public HandleSet(SafeHandle[] owned) => Handles = owned;

    /// <summary>Refers to a writer's descriptors, which stay their owners'.</summary>
    public HandleSet(HandleLoan[] borrowed)
    {
        _borrowed = borrowed;
        Handles = Array.ConvertAll(borrowed, static loan => loan.Handle);
    }

    public SafeHandle[] Handles { get; }

    /// <summary>Another view of the same descriptors, whose loans end separately. It must not be closed.</summary>
    public HandleSet NewScope() => _borrowed is null ? new(Handles) : new(_borrowed);

    /// <summary>For a typed value: its reader owns it, unless decoding fails and <see cref="Revoke"/> is called.</summary>
    public T Give<T>(int index, T target)
        where T : SafeHandle
    {
        Duplicate(index, target).Take();
        return target;
    }

    /// <summary>For a <see cref="Variant"/>, whose reader may never look inside it. Mentions of one descriptor share a duplicate.</summary>
    public HandleLoan Lend(int index)
    {
        using (_gate.Enter())
        {
            _lentByIndex ??= new HandleLoan?[Handles.Length];
            return _borrowed?[index]
                ?? (
                    _lentByIndex[index] is { IsTaken: false, Handle.IsClosed: false } lent
                        ? lent
                        : _lentByIndex[index] = Duplicate(index, new SafeFileHandle())
                );
        }
    }

    /// <summary>Closes every duplicate: the values that held them never reached user code.</summary>
    public void Revoke() => EndAll(static loan => loan.Handle.Dispose());

    /// <summary>Closes the duplicates that nobody took.</summary>
    public void EndLoans() => EndAll(static loan => loan.CloseUnlessTaken());

    public void Close()
    {
        EndLoans();
        if (_borrowed is null)
        {
            Descriptors.CloseAll(Handles);
        }
    }

    private HandleLoan Duplicate(int index, SafeHandle target)
    {
        using (_gate.Enter())
        {
            if (_loans.Count == MaxLoans)
            {
                throw new DBusException(DBusErrors.LimitsExceeded, $"A message's descriptors may be read at most {MaxLoans} times.");
            }

            _loans.Add(new HandleLoan(Descriptors.Duplicate(Handles[index], target)));
            return _loans[^1];
        }
    }

    private void EndAll(Action<HandleLoan> end)
    {
        using (_gate.Enter())
        {
            _loans.ForEach(end);
            _loans.Clear();
        }
    }
}
