namespace DBusGen.Fakes.BlueZWire;

/// <summary>Takes programs' GATT services.</summary>
internal sealed class GattManager
{
    private readonly Registrations _registrations;

    public GattManager(AdapterObject adapter)
    {
        _registrations = new Registrations(adapter.Tree, (client, path) => GattApplication.ReadAsync(adapter, client, path));
        Interface = new BusInterface(adapter.Tree, adapter.Path, "org.bluez.GattManager1");
        Interface.Methods["RegisterApplication"] = new(_registrations.Register, "o", "a{sv}");
        Interface.Methods["UnregisterApplication"] = new(_registrations.Unregister, "o");
    }

    public BusInterface Interface { get; }

    public void Close() => _registrations.Close();
}
