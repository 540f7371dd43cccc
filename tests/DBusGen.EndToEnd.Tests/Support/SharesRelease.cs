namespace DBusGen.EndToEnd.Tests.Support;

/// <summary>The tests that build in one clone, and so must take turns.</summary>
[CollectionDefinition(nameof(SharesRelease))]
public sealed class SharesRelease : ICollectionFixture<Release>;
