using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>
/// Keeps a service's signals of some interfaces, once, for all the calls that are creating an object of that kind. It lasts while it has a
/// reader, and holds what came since the oldest began. The registry's lock guards it.
/// </summary>
internal sealed class SignalLog
{
    private static readonly ConditionalWeakTable<DBusConnection, Dictionary<string, SignalLog>> LogsByConnection = [];

    private readonly DBusConnection _connection;
    private readonly string _key;
    private readonly string[] _interfaces;
    private readonly Subscriber _keeper;
    private readonly LinkedList<Reader> _readers = new();
    private readonly Queue<Entry> _entries = new();
    private readonly Dictionary<string, Queue<Entry>> _byPath = [];
    private long _nextNumber;
    private long _weight;

    private SignalLog(DBusConnection connection, string key, string? destination, string[] interfaces)
    {
        _connection = connection;
        _key = key;
        _interfaces = interfaces;
        var signals = new DBusMatchRule { Type = DBusMessageType.Signal, Sender = destination };
        _keeper = new Subscriber(signals)
        {
            WantedRules = Array.ConvertAll(interfaces, name => signals with { Interface = name }),
            Receive = Keep,
            Ended = OnEnded,
        };
    }

    /// <summary>Completes once the bus sends the signals.</summary>
    private Task? Subscribed { get; set; }

    /// <summary>Keeps the signals from now on, until the reader is disposed.</summary>
    public static Reader Join(DBusConnection connection, string? destination, string[] interfaces)
    {
        Dictionary<string, SignalLog> logs = LogsByConnection.GetValue(connection, static _ => []);
        string key = $"{destination} {string.Join(' ', interfaces)}";
        if (!logs.TryGetValue(key, out SignalLog? log) || log.Subscribed!.IsFaulted)
        {
            log = new SignalLog(connection, key, destination, interfaces);
            logs[key] = log;
        }

        var reader = new Reader(log, log._nextNumber);
        log._readers.AddLast(reader.Place);
        log.Subscribed ??= connection.Subscriptions.Add(log._keeper);
        return reader;
    }

    private void Keep(Frame signal)
    {
        if (!Array.Exists(_interfaces, name => signal.Has(HeaderField.Interface, name)))
        {
            return;
        }

        int capacity = DBusSubscriptionOptions.Default.Capacity;
        int maxBytes = _connection.Options.MaxQueuedBytes;
        while (_entries.Count >= capacity || _weight >= maxBytes)
        {
            string cause = $"More than {capacity} signals or {maxBytes} bytes came before the new object could be subscribed to.";
            var overflow = new DBusException(DBusErrors.LimitsExceeded, cause);
            _connection.Errors.Report("The first signals of an object are no longer being kept.", overflow);
            _readers.First!.Value.CutOff(overflow);
        }

        if (_readers.Count == 0)
        {
            return;
        }

        var entry = new Entry(signal, signal.Path.Value, _nextNumber);
        _nextNumber++;
        signal.Retain();
        _weight += signal.Weight;
        _entries.Enqueue(entry);
        _byPath.TryAdd(entry.Path, new());
        _byPath[entry.Path].Enqueue(entry);
    }

    private void OnEnded(Exception? cause)
    {
        while (_readers.First?.Value is { } reader)
        {
            reader.CutOff(cause);
        }
    }

    private void Leave(Reader reader)
    {
        _readers.Remove(reader.Place);
        long firstWanted = _readers.First?.Value.Start ?? _nextNumber;
        while (_entries.TryPeek(out Entry? oldest) && oldest.Number < firstWanted)
        {
            _entries.Dequeue();
            _byPath[oldest.Path].Dequeue();
            if (_byPath[oldest.Path].Count == 0)
            {
                _byPath.Remove(oldest.Path);
            }

            _weight -= oldest.Signal.Weight;
            oldest.Signal.Release();
        }

        if (_readers.Count == 0)
        {
            Dictionary<string, SignalLog> logs = LogsByConnection.GetValue(_connection, static _ => []);
            if (logs.GetValueOrDefault(_key) == this)
            {
                logs.Remove(_key);
            }

            _connection.Subscriptions.Remove(_keeper);
        }
    }

    /// <summary>One call's view of the log.</summary>
    public sealed class Reader : IDisposable
    {
        private readonly SignalLog _log;

        /// <summary>What it had when it was cut off from the log.</summary>
        private List<Frame>? _own;

        public Reader(SignalLog log, long start)
        {
            _log = log;
            Start = start;
            Place = new(this);
        }

        public long Start { get; }

        public LinkedListNode<Reader> Place { get; }

        public Task Subscribed => _log.Subscribed!;

        /// <summary>Why later signals were not kept, if so.</summary>
        public Exception? Loss { get; private set; }

        /// <summary>Gives the signals in wire order. They are valid until the reader is disposed.</summary>
        /// <param name="path">Others than this object's may be left out. Null gives all.</param>
        public List<Frame> Read(string? path)
        {
            if (_own is not null)
            {
                return _own;
            }

            List<Frame> signals = [];
            foreach (Entry entry in (path is null ? _log._entries : _log._byPath.GetValueOrDefault(path)) ?? new())
            {
                if (entry.Number >= Start)
                {
                    signals.Add(entry.Signal);
                }
            }

            return signals;
        }

        public void CutOff(Exception? cause)
        {
            _own = Read(null);
            _own.ForEach(static signal => signal.Retain());
            Loss = cause;
            _log.Leave(this);
        }

        public void Dispose()
        {
            if (_own is null)
            {
                _log.Leave(this);
            }

            _own?.ForEach(static signal => signal.Release());
            _own = [];
        }
    }

    private sealed record Entry(Frame Signal, string Path, long Number);
}
