using DBusGen;
using DescriptorPassing;

const string Name = "org.example.Hasher";
const string Path = "/org/example/Hasher";

if (args is not (["serve"] or ["hash", _]))
{
    Console.Error.WriteLine("Run 'serve' in one terminal, and 'hash FILE' in another.");
    return 2;
}

await using var bus = await DBusConnection.ConnectSessionAsync();
if (args is ["hash", string fileName])
{
    // The service gets its own descriptor for the open file, and needs no right to the path. Ours stays ours.
    using var file = File.OpenHandle(fileName);
    Console.WriteLine(Convert.ToHexStringLower(await new HasherProxy(bus, Name, Path).Sha256Async(file)));
}
else
{
    using var export = bus.Export(Path, new HasherStub(new Hasher()));
    await bus.RequestNameAsync(Name);
    Console.WriteLine("Ready. Press Ctrl+C to stop.");
    await bus.Closed;
}

return 0;
