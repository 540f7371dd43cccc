namespace DBusGen.NetworkManager;

/// <summary>Waits for a connection to come up. It listens before the call, since a failure can come before the answer is read.</summary>
internal sealed class Activation(Attempt attempt) : IDisposable
{
    private const uint ConnectionUp = 2;
    private const uint ConnectionDown = 4;
    private const uint DevicePreparing = 40;
    private const uint DeviceFailed = 120;

    // Reasons for which a device goes down without having failed.
    private const uint Unmanaged = 3;
    private const uint Removed = 36;
    private const uint Quitting = 72;

    // NetworkManager's own limits are shorter, unless a profile has turned them off.
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(5);

    private readonly DBusMergedSubscription<Step> _steps = new(attempt.Bus);
    private readonly Dictionary<ObjectPath, uint> _failures = [];

    /// <param name="attempt">What it is for.</param>
    /// <param name="device">The device, or the root path if NetworkManager chooses it.</param>
    /// <param name="begin">Gives the active connection.</param>
    public static async Task RunAsync(Attempt attempt, ObjectPath device, Func<Task<ObjectPath>> begin)
    {
        using var activation = new Activation(attempt);
        await activation.ListenAsync().ConfigureAwait(false);
        await activation.WaitAsync(await begin().ConfigureAwait(false), device).ConfigureAwait(false);
    }

    public static Task RunAsync(Attempt attempt, ObjectPath profile, ObjectPath device) =>
        RunAsync(attempt, device, () => BeginAsync(attempt, profile, device));

    public static Task<ObjectPath> BeginAsync(Attempt attempt, ObjectPath profile, ObjectPath device) =>
        attempt.ChangeAsync(call => attempt.Manager.ActivateConnectionAsync(profile, device, ObjectPath.Root, call), Daemon.ControlAction);

    public void Dispose() => _steps.Dispose();

    private async Task ListenAsync()
    {
        var devices = Daemon.Open<NetworkDeviceProxy>(attempt.Bus, Daemon.Root).Signals.StateChanged;
        var connections = Daemon.Open<ActiveConnectionProxy>(attempt.Bus, Daemon.Root).Signals.StateChanged;
        _steps.Add(
            await attempt
                .ReadAsync(devices.SubscribeTreeAsync(Daemon.Root, CommonOptions.UntilServiceLeaves, attempt.Token))
                .ConfigureAwait(false),
            signal => new Step(signal.Path, signal.Value.Item1, signal.Value.Item3)
        );
        _steps.Add(
            await attempt.ReadAsync(connections.SubscribeTreeAsync(Daemon.Root, null, attempt.Token)).ConfigureAwait(false),
            signal => new Step(signal.Path, signal.Value.Item1, null)
        );
    }

    private async Task WaitAsync(ObjectPath active, ObjectPath device)
    {
        bool isUp = false;
        if (!await attempt.WaitAsync(_steps, IsLast, Longest).ConfigureAwait(false))
        {
            throw attempt.Fail(NetworkError.Failed, "it was still connecting after five minutes");
        }

        if (!isUp)
        {
            throw Explain(
                _failures
                    .Where(failure => device == ObjectPath.Root || failure.Key == device)
                    .Select(failure => (uint?)failure.Value)
                    .LastOrDefault()
            );
        }

        // The end of the connection that was active before comes first, and only a device's signal has the reason for a failure.
        bool IsLast(Step step)
        {
            if (step is { State: DeviceFailed, DeviceReason: { } reason })
            {
                _failures[step.Path] = reason;
            }
            else if (step.DeviceReason is Unmanaged or Removed or Quitting)
            {
                _failures[step.Path] = step.DeviceReason.Value;
            }
            else if (step.State == DevicePreparing)
            {
                _failures.Remove(step.Path);
            }

            isUp = step.State == ConnectionUp;
            return step.Path == active && step.State is ConnectionUp or ConnectionDown;
        }
    }

    private NetworkException Explain(uint? reason) =>
        reason switch
        {
            null => attempt.Fail(NetworkError.Interrupted, "something else has taken over or disconnected the device"),
            5 or 6 or 15 or 16 or 17 => attempt.Fail(NetworkError.NoAddress, "the network gave no address"),
            7 => attempt.Fail(NetworkError.WrongPassword, "the password is wrong or missing"),
            8 or 11 => attempt.Fail(NetworkError.Failed, "the access point refused, or stopped answering"),
            18 or 19 => attempt.Fail(NetworkError.Failed, "sharing failed. It needs dnsmasq, and its ports to be free"),
            Unmanaged or Removed => attempt.Fail(NetworkError.DeviceUnavailable, "the device has gone, or NetworkManager has let go of it"),
            Quitting => attempt.Fail(NetworkError.ServiceUnavailable, "NetworkManager is stopping"),
            40 => attempt.Fail(NetworkError.DeviceUnavailable, "it has no cable"),
            53 => attempt.Fail(NetworkError.NotFound, "the network is not in range"),
            64 => attempt.Fail(NetworkError.NoAddress, "another machine has that address"),
            _ => attempt.Fail(NetworkError.Failed, $"the device failed with NetworkManager's reason {reason}"),
        };

    private sealed record Step(ObjectPath Path, uint State, uint? DeviceReason);
}
