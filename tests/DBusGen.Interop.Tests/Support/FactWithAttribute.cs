namespace DBusGen.Interop.Tests.Support;

/// <summary>A test that is reported as skipped where the machine lacks what it needs.</summary>
public sealed class FactWithAttribute : FactAttribute
{
    public FactWithAttribute(Needs needs)
    {
        Needs = needs;
        Skip = Machine.FindLack(needs);
    }

    public Needs Needs { get; }
}
