namespace DBusGen;

/// <summary>Handles the bus's <c>NameOwnerChanged</c> signal.</summary>
/// <param name="name">The unique or well-known name.</param>
/// <param name="oldOwner">The unique name that had it; empty for none.</param>
/// <param name="newOwner">The unique name that has it now; empty for none.</param>
public delegate void DBusNameOwnerChanged(string name, string oldOwner, string newOwner);
