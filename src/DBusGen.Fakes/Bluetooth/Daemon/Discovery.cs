namespace DBusGen.Fakes.BlueZWire;

/// <summary>An adapter's scan. Each program has one share in it, and it ends with the last.</summary>
internal sealed class Discovery
{
    private static readonly string[] FilterKeys = ["UUIDs", "RSSI", "Pathloss", "Transport", "DuplicateData", "Discoverable", "Pattern"];

    private readonly AdapterObject _owner;
    private readonly BusInterface _adapter;
    private readonly HashSet<string> _scanners = [];
    private readonly HashSet<string> _classicOnly = [];

    public Discovery(AdapterObject owner, BusInterface adapter)
    {
        _owner = owner;
        _adapter = adapter;
        adapter.Methods["StartDiscovery"] = new(Start);
        adapter.Methods["StopDiscovery"] = new(Stop);
        adapter.Methods["SetDiscoveryFilter"] = new(SetFilter, "a{sv}");
        adapter.Methods["GetDiscoveryFilters"] = new(call => call.Reply(FilterKeys)) { Results = ["as"] };
    }

    public bool IsRunning => _scanners.Count > 0;

    public bool HearsLowEnergy => !_scanners.IsSubsetOf(_classicOnly);

    public void EndAll() => Array.ForEach([.. _scanners], End);

    private void Start(Call call)
    {
        RequirePower();
        string scanner = call.Client.Name;
        bool didHear = HearsLowEnergy;
        if (!_scanners.Add(scanner))
        {
            throw BlueZErrors.Named("InProgress", "Operation already in progress");
        }

        call.Reply();
        _adapter.Update("Discovering", true);
        ListenIfNew(didHear);
        call.Client.WhenGone(() => End(scanner));
    }

    private void Stop(Call call)
    {
        RequirePower();
        if (!_scanners.Contains(call.Client.Name))
        {
            throw BlueZErrors.Failed("No discovery started");
        }

        call.Reply();
        End(call.Client.Name);
    }

    /// <summary>Only the transport counts. BlueZ merges all programs' filters, so a client must expect devices that it did not ask for.</summary>
    private void SetFilter(Call call)
    {
        RequirePower();
        var filter = call.Arguments[0].GetDictionary<string, Variant>();
        Variant transport = filter.GetValueOrDefault("Transport", "auto");
        if (filter.Keys.Except(FilterKeys).Any() || !transport.TryGet<string>(out var kind) || kind is not ("auto" or "le" or "bredr"))
        {
            throw BlueZErrors.InvalidArguments;
        }

        bool didHear = HearsLowEnergy;
        _classicOnly.Remove(call.Client.Name);
        if (kind == "bredr")
        {
            _classicOnly.Add(call.Client.Name);
        }

        call.Reply();
        ListenIfNew(didHear);
    }

    private void ListenIfNew(bool didHear)
    {
        if (!didHear)
        {
            _owner.Station.Air.Stations.FindAll(station => station != _owner.Station).ForEach(_owner.OnAdvertised);
        }
    }

    private void End(string scanner)
    {
        _classicOnly.Remove(scanner);
        if (_scanners.Remove(scanner) && !IsRunning)
        {
            Array.ForEach(_owner.Devices, device => device.OnScanEnded());
            _adapter.Update("Discovering", false);
        }
    }

    private void RequirePower()
    {
        if (!_owner.Station.IsOn)
        {
            throw BlueZErrors.NotReady;
        }
    }
}
