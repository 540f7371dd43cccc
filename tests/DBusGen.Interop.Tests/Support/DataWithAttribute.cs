using System.Reflection;
using Xunit.Sdk;

namespace DBusGen.Interop.Tests.Support;

/// <summary>A row of a theory that is reported as skipped where the machine lacks what it needs.</summary>
public class DataWithAttribute : DataAttribute
{
    private readonly object[] _row;

    public DataWithAttribute(Needs needs, params object[] row)
    {
        Needs = needs;
        _row = row;
    }

    public Needs Needs { get; }

    public override string? Skip => Machine.FindLack(Needs);

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [_row];
}

/// <summary>The row of a theory that runs on dbus-broker.</summary>
public sealed class OnBrokerAttribute(params object[] rest) : DataWithAttribute(Needs.Broker, [BusKind.Broker, .. rest]);

/// <summary>The row of a theory that runs on dbus-daemon.</summary>
public sealed class OnDaemonAttribute(params object[] rest) : DataWithAttribute(default, [BusKind.Daemon, .. rest]);

/// <summary>The row of a theory that runs on dbus-daemon as it is configured for the system bus.</summary>
public sealed class OnSystemDaemonAttribute(params object[] rest) : DataWithAttribute(default, [BusKind.DaemonWithSystemLimits, .. rest]);

/// <summary>The row of a theory that runs on the bus in memory.</summary>
public sealed class InMemoryAttribute(params object[] rest) : DataWithAttribute(default, [BusKind.Memory, .. rest]);

/// <summary>The row of a theory that runs on the bus in memory, with the system bus's limits.</summary>
public sealed class InSystemMemoryAttribute(params object[] rest) : DataWithAttribute(default, [BusKind.MemoryWithSystemLimits, .. rest]);
