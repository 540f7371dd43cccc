using DBusGen.Fakes.SystemdWire;
using DBusGen.Systemd;

namespace DBusGen.Fakes;

/// <summary>A unit of a <see cref="FakeSystemd"/>.</summary>
public sealed class FakeUnit
{
    private readonly Manager _manager;
    private readonly Unit _unit;

    internal FakeUnit(Manager manager, Unit unit)
    {
        _manager = manager;
        _unit = unit;
    }

    /// <summary>Its whole name.</summary>
    public string Name => _unit.Name;

    /// <summary>Its present state. A transient unit is <see cref="UnitLoadState.NotFound"/> once it has stopped.</summary>
    public UnitStatus Status => _manager.Units.GetStatus(_unit);

    /// <summary>The settings that a transient unit was created with, or for a timer its service. It is null for a unit that has a file.</summary>
    public TransientUnit? Transient => _unit.Transient;

    /// <summary>The times that a transient timer was created with. The fake never runs its service.</summary>
    public TimerSchedule? Schedule => _unit.Schedule;

    /// <summary>What an active timer gives as its next run. At first that is the end of its schedule's delay, if it has one.</summary>
    public DateTimeOffset? NextRun
    {
        get
        {
            lock (_manager.Gate)
            {
                return _unit.NextRun;
            }
        }
        set
        {
            lock (_manager.Gate)
            {
                _unit.NextRun = value;
            }
        }
    }

    /// <summary>Whether it starts at boot. It is false at first.</summary>
    /// <exception cref="InvalidOperationException">It is set for a transient unit.</exception>
    public bool IsEnabled
    {
        get => _unit.IsEnabled;
        set
        {
            if (Transient is not null)
            {
                throw new InvalidOperationException($"{Name} is transient, and only a unit that has a file can be enabled.");
            }

            _manager.Units.SetEnabled(_unit, value);
        }
    }

    /// <summary>Whether its start ends with its program's end, as with <c>Type=oneshot</c>.</summary>
    internal bool IsOneShot
    {
        set => _unit.IsOneShot = value;
    }

    /// <summary>Whether its file says how to enable it.</summary>
    internal bool HasInstallSection
    {
        set => _unit.HasInstallSection = value;
    }

    /// <summary>Changes its state with no job, as when something else has started or stopped it.</summary>
    /// <param name="state">The new state.</param>
    /// <param name="subState">The state in the terms of its type, such as <c>auto-restart</c>. Null gives the usual one.</param>
    /// <exception cref="InvalidOperationException">A job of the unit is being held, or it was transient and has gone.</exception>
    public void SetState(UnitActiveState state, string? subState = null)
    {
        UnitState.Validate(state);
        _manager.Units.SetState(_unit, state, subState);
    }

    /// <summary>Ends a service's main process. With any other status than 0 that is a crash, and the unit has failed.</summary>
    /// <param name="exitStatus">The exit code, from 0 to 255.</param>
    /// <exception cref="InvalidOperationException">It is no service that runs, or a job of the unit is being held.</exception>
    public void Exit(int exitStatus)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(exitStatus);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(exitStatus, byte.MaxValue);
        _manager.Units.Exit(_unit, UnitState.ExitCode, exitStatus);
    }

    /// <summary>Ends a service's main process by a signal, and the unit has failed.</summary>
    /// <param name="signal">Its number, such as 11 for a bad access to memory.</param>
    /// <inheritdoc cref="Exit" path="/exception"/>
    public void Kill(int signal)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(signal);
        _manager.Units.Exit(_unit, UnitState.Signal, signal);
    }

    /// <summary>Gives it a second name, as a link to its file does.</summary>
    internal void AddAlias(string name) => _manager.Units.AddAlias(_unit, UnitNames.Complete(name));
}
