namespace DBusGen.Generator.Model;

internal abstract record MemberModel(string WireName, string Name) : ElementModel(WireName);

/// <param name="WireName">The D-Bus name.</param>
/// <param name="Name">The whole C# name, with its <c>Async</c>.</param>
internal sealed record MethodModel(string WireName, string Name) : MemberModel(WireName, Name)
{
    public EquatableArray<ArgumentModel> Parameters { get; init; }

    /// <summary>The out arguments. One is returned as it is, and several as a tuple.</summary>
    public EquatableArray<ArgumentModel> Results { get; init; }

    public ReturnKind Returns { get; init; }

    public ContextParameter? Context { get; init; } = ContextParameter.Call;

    public bool IsNoReply { get; init; }

    public string InSignature => Parameters.Signature();

    public string OutSignature => Results.Signature();
}

/// <param name="WireName">The D-Bus name.</param>
/// <param name="Name">The C# name; for <c>GetXAsync</c>, <c>X</c>.</param>
/// <param name="Type">The value's type.</param>
internal sealed record PropertyModel(string WireName, string Name, TypeModel Type) : MemberModel(WireName, Name)
{
    public bool CanRead { get; init; } = true;

    public bool CanWrite { get; init; }

    public EmitsChanged EmitsChanged { get; init; }

    public bool EmitsEveryValue { get; init; }

    public ObjectLink? Link { get; init; }

    /// <summary>The method that stands in for the C# getter.</summary>
    public AccessorModel? AsyncGetter { get; init; }

    /// <summary>The method that stands in for the C# setter.</summary>
    public AccessorModel? AsyncSetter { get; init; }

    public bool HasGetter => CanRead && AsyncGetter is null;

    /// <summary>Whether a change is announced with the new value. An async getter is only called for a caller who asks.</summary>
    public bool EmitsValues => HasGetter && EmitsChanged == EmitsChanged.True;

    public bool HasSetter => CanWrite && AsyncSetter is null;
}

/// <summary>A <c>GetXAsync</c> or <c>SetXAsync</c> method.</summary>
internal sealed record AccessorModel(string Name)
{
    public ReturnKind Returns { get; init; }

    public ContextParameter? Context { get; init; } = ContextParameter.Call;

    public string ValueName { get; init; } = "value";
}

internal sealed record SignalModel(string WireName, string Name) : MemberModel(WireName, Name)
{
    /// <summary>The most parameters that an <c>Action</c> takes.</summary>
    public const int MaxActionArguments = 16;

    public EquatableArray<ArgumentModel> Arguments { get; init; }

    /// <summary>
    /// The event's fully qualified type. Null stands for an <c>Action</c> of the arguments or, past
    /// <see cref="MaxActionArguments"/>, for a delegate that the emitted interface declares.
    /// </summary>
    public string? DelegateType { get; init; }

    /// <summary>Whether the delegate starts with an <c>object sender</c>, which is not on the wire.</summary>
    public bool HasSender { get; init; }

    /// <summary>Whether the delegate ends with a plain <c>EventArgs</c>, which is not on the wire.</summary>
    public bool HasEmptyEventArgs { get; init; }

    public string Signature => Arguments.Signature();
}

internal enum ReturnKind
{
    Task,
    ValueTask,
    Blocking,
}
