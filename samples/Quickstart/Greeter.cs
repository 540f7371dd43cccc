using DBusGen;

namespace Quickstart;

// The generator writes GreeterProxy and GreeterStub from this interface.
[DBusInterface("org.example.Greeter")]
internal interface IGreeter
{
    event Action<string> Greeted;

    string Greeting { get; set; }

    Task<string> GreetAsync(string name);
}

internal sealed class Greeter : IGreeter
{
    public event Action<string>? Greeted;

    public string Greeting { get; set; } = "Hello";

    public Task<string> GreetAsync(string name)
    {
        Greeted?.Invoke(name);
        return Task.FromResult($"{Greeting}, {name}!");
    }
}
