using System.Reflection;
using System.Runtime.Versioning;

namespace DBusGen.Tests;

public sealed class FrameworkTests
{
    [Fact]
    public void TheTestsRunOnTheRuntimeThatTheLibraryWasBuiltFor()
    {
        string target = typeof(DBusConnection).Assembly.GetCustomAttribute<TargetFrameworkAttribute>()!.FrameworkName;

        Assert.Equal(new FrameworkName(target).Version.Major, Environment.Version.Major);
    }
}
