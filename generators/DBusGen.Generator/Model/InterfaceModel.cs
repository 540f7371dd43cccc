namespace DBusGen.Generator.Model;

/// <summary>What interfaces and their members have in common. C# names are kept without '@'.</summary>
internal abstract record ElementModel(string WireName)
{
    /// <summary>
    /// Served in introspection. Deprecated, NoReply and EmitsChangedSignal are added from the model unless they are here.
    /// </summary>
    public EquatableArray<AnnotationModel> Annotations { get; init; }

    /// <summary>Plain text, in which a blank line starts a paragraph.</summary>
    public string? Documentation { get; init; }

    public bool IsDeprecated { get; init; }

    public string? DeprecationMessage { get; init; }
}

/// <summary>One D-Bus interface and the C# interface that stands for it, without inherited members.</summary>
internal sealed record InterfaceModel(string WireName, TypeName Name) : ElementModel(WireName)
{
    public string? DefaultService { get; init; }

    public string? DefaultPath { get; init; }

    public EquatableArray<MethodModel> Methods { get; init; }

    public EquatableArray<PropertyModel> Properties { get; init; }

    public EquatableArray<SignalModel> Signals { get; init; }
}
