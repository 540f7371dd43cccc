using Sections = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;

namespace DBusGen.Fakes.NetworkWire;

/// <summary>The one checkpoint of a run. It always covers every device, and deletes the profiles that were added since.</summary>
internal sealed class Checkpoints(Machine machine, ObjectTree tree)
{
    private Checkpoint? _current;

    public void Create(Call call)
    {
        if (_current is not null)
        {
            throw Machine.Error("InvalidArguments", "a checkpoint for one of the devices already exists");
        }

        uint seconds = call.Arguments[1].GetUInt32();
        _current = new Checkpoint(
            $"{Machine.Root}/Checkpoint/{machine.NextNumber()}",
            [.. machine.Profiles],
            machine.Devices.ConvertAll(device => (device, device.Link?.Profile, device.Link?.Profile.Settings)),
            seconds == 0 ? null : new Alarm(tree, TimeSpan.FromSeconds(seconds), Expire)
        );
        call.Reply(_current.Path);
    }

    public void Destroy(Call call)
    {
        Take(call);
        call.Reply();
    }

    public void RollBack(Call call)
    {
        Restore(Take(call));
        call.Reply(Variant.CreateDictionary(machine.Devices.ToDictionary(device => device.Path.Value, _ => 0u)));
    }

    private Checkpoint Take(Call call)
    {
        if (_current is not { } checkpoint || checkpoint.Path != call.Arguments[0].GetObjectPath())
        {
            throw Machine.Error("InvalidArguments", "checkpoint does not exist");
        }

        _current = null;
        checkpoint.Expiry?.Cancel();
        return checkpoint;
    }

    /// <summary>A checkpoint ends with the run that made it.</summary>
    private void Expire()
    {
        if (Interlocked.Exchange(ref _current, null) is { } checkpoint && tree.Connection.State == DBusConnectionState.Connected)
        {
            machine.Change(() => Restore(checkpoint));
        }
    }

    private void Restore(Checkpoint checkpoint)
    {
        machine.Profiles.Except(checkpoint.Profiles).ToList().ForEach(machine.Delete);
        foreach ((Device device, Profile? profile, Sections? settings) in checkpoint.Devices)
        {
            if (profile is null)
            {
                device.StaysDown = true;
                machine.Deactivate(device, Machine.UserRequested);
                continue;
            }

            profile.Settings = settings!;
            if (!machine.Profiles.Contains(profile))
            {
                machine.Profiles.Add(profile);
            }

            if (device.Link?.Applied != settings)
            {
                machine.Activate(profile, device);
            }
        }
    }

    private sealed record Checkpoint(
        ObjectPath Path,
        Profile[] Profiles,
        List<(Device Device, Profile? Profile, Sections? Settings)> Devices,
        Alarm? Expiry
    );
}
