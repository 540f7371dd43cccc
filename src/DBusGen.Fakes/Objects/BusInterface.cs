namespace DBusGen.Fakes.Objects;

/// <summary>One interface of one object. A property that has no value does not exist, as in BlueZ.</summary>
internal sealed class BusInterface(ObjectTree tree, ObjectPath path, string name)
{
    public string Name => name;

    public Dictionary<string, Variant> Values { get; } = [];

    public Dictionary<string, BusMethod> Methods { get; } = [];

    /// <summary>Each gets the new value, after the caller has had its reply.</summary>
    public Dictionary<string, Action<Variant>> Setters { get; } = [];

    /// <summary>Gives the error for a property and value that cannot be set now.</summary>
    public Func<string, Variant, DBusException?>? FindRefusal { get; set; }

    public bool IsExported { get; set; }

    /// <summary>Lets clients set properties that have no other effect.</summary>
    public void AllowSetting(params ReadOnlySpan<string> properties)
    {
        foreach (string property in properties)
        {
            Setters[property] = value => Update(property, value);
        }
    }

    /// <summary>Announces the value if it is new.</summary>
    public void Update(string property, Variant value)
    {
        if (!Values.TryGetValue(property, out Variant old) || old != value)
        {
            Announce(new() { [property] = value });
        }
    }

    /// <summary>Stores the values and announces them in one signal, also those that are not new.</summary>
    public void Announce(Dictionary<string, Variant> changed)
    {
        foreach ((string property, Variant value) in changed)
        {
            Values[property] = value;
        }

        Emit(changed, []);
    }

    public void Invalidate(params string[] properties) => Emit([], Array.FindAll(properties, Values.Remove));

    private void Emit(Dictionary<string, Variant> changed, string[] invalidated)
    {
        if (IsExported && changed.Count + invalidated.Length > 0)
        {
            Variant values = Variant.CreateDictionary(changed);
            tree.Send(DBusMessage.CreateSignal(path, ObjectTree.Properties, "PropertiesChanged", name, values, invalidated));
        }
    }
}

/// <param name="Handle">Answers the call, now or later, or throws a <see cref="DBusException"/>.</param>
/// <param name="Arguments">The type of each argument.</param>
internal sealed record BusMethod(Action<Call> Handle, params string[] Arguments)
{
    public string[] Results { get; init; } = [];
}
