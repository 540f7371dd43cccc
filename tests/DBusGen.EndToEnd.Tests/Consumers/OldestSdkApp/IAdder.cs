using Tmds.DBus;

// The test ports this with "dotnet format" before it builds.
[DBusInterface("org.example.Adder")]
internal interface IAdder : IDBusObject
{
    Task<int> AddAsync(int[] numbers);
}
