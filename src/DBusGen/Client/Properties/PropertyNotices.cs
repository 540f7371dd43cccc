using System.ComponentModel;
using PropertyDescriptor = DBusGen.CompilerServices.PropertyDescriptor;

namespace DBusGen;

/// <summary>Raises a proxy's <c>PropertyChanged</c> event in the lane of the connection's callbacks. The mirror's lock guards it.</summary>
internal sealed class PropertyNotices(DBusProxyBase proxy)
{
    // A notice only tells handlers to read again. So with this many waiting, one for a property that has one already is left out.
    private const int MaxRepeatedNotices = 65_536;

    /// <summary>A chain with one for each property that has changed so far. It is queued anew for each change.</summary>
    private Notice? _first;

    /// <summary>The handlers' thread counts this down without the lock.</summary>
    private int _waiting;

    /// <summary>The handlers one by one. On .NET 8, taking them apart at each change would allocate.</summary>
    private volatile Delegate[] _eachHandler = [];

    public PropertyChangedEventHandler? Handlers
    {
        get;
        set
        {
            field = value;
            _eachHandler = value?.GetInvocationList() ?? [];
        }
    }

    public void Post(PropertyDescriptor property)
    {
        Notice? notice = _first;
        while (notice is not null && notice.Property != property)
        {
            notice = notice.Next;
        }

        notice ??= _first = new Notice(this, property, _first);
        if (Volatile.Read(ref _waiting) < MaxRepeatedNotices || !notice.IsWaiting)
        {
            Interlocked.Increment(ref _waiting);
            notice.Enqueue(proxy.Connection.Context.CallbackLane(null));
        }
    }

    private void Raise(PropertyDescriptor property)
    {
        Interlocked.Decrement(ref _waiting);
        foreach (Delegate handler in _eachHandler)
        {
            try
            {
                ((PropertyChangedEventHandler)handler)(proxy, property.ChangedEventArgs);
            }
            catch (Exception error)
            {
                proxy.Connection.Errors.Report($"The subscription to the properties of {proxy.Path} failed on one item.", error);
            }
        }
    }

    private sealed class Notice(PropertyNotices owner, PropertyDescriptor property, Notice? next) : IThreadPoolWorkItem
    {
        private int _waiting;

        public PropertyDescriptor Property => property;

        public Notice? Next => next;

        public bool IsWaiting => Volatile.Read(ref _waiting) > 0;

        public void Enqueue(Lane lane)
        {
            Interlocked.Increment(ref _waiting);
            lane.Enqueue(this);
        }

        public void Execute()
        {
            Interlocked.Decrement(ref _waiting);
            owner.Raise(property);
        }
    }
}
