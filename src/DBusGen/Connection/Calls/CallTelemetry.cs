using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Diagnostics.Metrics;

namespace DBusGen;

/// <summary>The span and duration of one call, named after OpenTelemetry's RPC conventions. With no listener, none is created.</summary>
internal sealed class CallTelemetry
{
    /// <summary>Stands for a method that we do not serve, so that callers cannot invent metric series.</summary>
    public const string OtherMethod = "_OTHER";

    private const string SourceName = "DBusGen";

    private readonly Histogram<double> _duration;
    private readonly Activity? _activity;
    private readonly string _method;
    private readonly string? _server;
    private readonly long _started = Stopwatch.GetTimestamp();

    private CallTelemetry(
        Histogram<double> duration,
        ActivityKind kind,
        string method,
        string? calledAs,
        ObjectPath path,
        string? destination,
        string? sender
    )
    {
        _duration = duration;
        _method = method;

        // A unique name is new for every process, so it would make a series of each.
        _server = destination?[0] == ':' ? null : destination;

        // Given at the start, so that a sampler can decide by them.
        List<KeyValuePair<string, object?>> tags =
        [
            new("rpc.system.name", "dbus"),
            new("rpc.method", method),
            new("dbus.path", path.Value),
        ];
        AddIfSet("rpc.method_original", calledAs == method ? null : calledAs);
        AddIfSet("server.address", destination);
        AddIfSet("client.address", sender);
        _activity = Instruments.Source.StartActivity(method == OtherMethod ? "dbus" : method, kind, default(ActivityContext), tags);

        void AddIfSet(string key, string? value)
        {
            if (value is not null)
            {
                tags.Add(new(key, value));
            }
        }
    }

    /// <summary>A trimmed app can set this switch to false to leave the instrumentation out.</summary>
    [FeatureSwitchDefinition("DBusGen.Telemetry.IsSupported")]
    private static bool IsSupported { get; } = !AppContext.TryGetSwitch("DBusGen.Telemetry.IsSupported", out bool enabled) || enabled;

    public static bool IsServerObserved => IsSupported && (Instruments.Source.HasListeners() || Instruments.Server.Enabled);

    public static CallTelemetry? StartClient(in CallRequest request)
    {
        if (!IsSupported || !(Instruments.Source.HasListeners() || Instruments.Client.Enabled))
        {
            return null;
        }

        // The span outlives this method, and must not become the parent of the caller's later work.
        Activity? parent = Activity.Current;
        var telemetry = new CallTelemetry(
            Instruments.Client,
            ActivityKind.Client,
            MethodName(request.Interface, request.Member),
            null,
            request.Path,
            request.Destination,
            null
        );
        Activity.Current = parent;
        return telemetry;
    }

    public static CallTelemetry? StartServer(string method, string calledAs, ObjectPath path, string? sender) =>
        IsSupported ? new(Instruments.Server, ActivityKind.Server, method, calledAs, path, null, sender) : null;

    public static string MethodName(string? interfaceName, string member) => interfaceName is null ? member : $"{interfaceName}/{member}";

    public void Stop(Exception? failure, string? errorName = null)
    {
        errorName ??= (failure as DBusException)?.ErrorName;
        string? errorType = errorName ?? failure?.GetType().FullName;
        var tags = new TagList { { "rpc.system.name", "dbus" }, { "rpc.method", _method } };
        AddIfSet("server.address", _server);
        AddIfSet("rpc.response.status_code", errorName);
        AddIfSet("error.type", errorType);
        AddIfSet("rpc.status_code", errorName);
        _duration.Record(Stopwatch.GetElapsedTime(_started).TotalSeconds, tags);
        if (_activity is not null)
        {
            Activity? current = Activity.Current == _activity ? _activity.Parent : Activity.Current;
            _activity.SetTag("rpc.status_code", errorName).SetTag("rpc.response.status_code", errorName).SetTag("error.type", errorType);
            _activity.SetStatus(errorType is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error).Stop();
            Activity.Current = current;
        }

        void AddIfSet(string key, string? value)
        {
            if (value is not null)
            {
                tags.Add(key, value);
            }
        }
    }

    private static class Instruments
    {
        public static readonly ActivitySource Source = new(SourceName);
        public static readonly Meter Meter = new(SourceName);
        public static readonly Histogram<double> Client = Create("rpc.client.call.duration", "The duration of outgoing D-Bus calls.");
        public static readonly Histogram<double> Server = Create("rpc.server.call.duration", "The duration of incoming D-Bus calls.");

        // Local calls take well under the conventions' first bucket of 5 ms.
        private static Histogram<double> Create(string name, string description) =>
            Meter.CreateHistogram(
                name,
                "s",
                description,
                null,
                new InstrumentAdvice<double>
                {
                    HistogramBucketBoundaries =
                    [
                        0.0001,
                        0.00025,
                        0.0005,
                        0.001,
                        0.0025,
                        0.005,
                        0.01,
                        0.025,
                        0.05,
                        0.1,
                        0.25,
                        0.5,
                        1,
                        2.5,
                        5,
                        10,
                    ],
                }
            );
    }
}
