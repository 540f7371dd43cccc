// The public types of the DBusGen.Hosting.dll that had no strong name. The list never changes. See ../Directory.Build.targets.
using System.Runtime.CompilerServices;

[assembly: System.Reflection.AssemblyVersion("0.1.0.0")]
[assembly: TypeForwardedTo(typeof(DBusGen.Hosting.DBusBuilder))]
[assembly: TypeForwardedTo(typeof(DBusGen.Hosting.DBusHealthChecksBuilderExtensions))]
[assembly: TypeForwardedTo(typeof(DBusGen.Hosting.DBusServiceCollectionExtensions))]
