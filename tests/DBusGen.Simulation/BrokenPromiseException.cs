namespace DBusGen.Simulation;

/// <summary>The runtime did not do what its manual says.</summary>
internal sealed class BrokenPromiseException(string message) : Exception(message);
