// The public types of the DBusGen.Testing.dll that had no strong name. The list never changes. See ../Directory.Build.targets.
using System.Runtime.CompilerServices;

[assembly: System.Reflection.AssemblyVersion("0.1.0.0")]
[assembly: TypeForwardedTo(typeof(DBusGen.Testing.PrivateBus))]
[assembly: TypeForwardedTo(typeof(DBusGen.Testing.PrivateBusOptions))]
