namespace System.Diagnostics.CodeAnalysis;

/// <summary>Lets the source compile. The trimmer of .NET 8 learns of a switch from ILLink.Substitutions.xml instead.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class FeatureSwitchDefinitionAttribute(string switchName) : Attribute
{
    public string SwitchName { get; } = switchName;
}
