namespace DBusGen.Tests.Support;

/// <summary>For tests that look at the whole process, or that a finalizer run by another test's garbage could pass.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
