using System.Diagnostics.CodeAnalysis;

namespace DBusGen.Desktop;

/// <summary>How an interaction with the user ended.</summary>
[SuppressMessage("Design", "CA1028", Justification = "It travels as an unsigned number.")]
public enum PortalStatus : uint
{
    /// <summary>The user agreed, or did not need to be asked.</summary>
    Succeeded = 0,

    /// <summary>The user said no.</summary>
    Cancelled = 1,

    /// <summary>The user closed the dialog some other way, or the desktop refused or failed. The portals do not say which.</summary>
    Ended = 2,
}

/// <summary>A portal's answer. That the user cancelled is an answer too, not an exception.</summary>
/// <typeparam name="T">What was asked for.</typeparam>
public sealed class PortalResult<T>
    where T : class
{
    /// <summary>Creates an answer that succeeded.</summary>
    public PortalResult(T value) => Value = value ?? throw new ArgumentNullException(nameof(value));

    /// <summary>Creates an answer that did not.</summary>
    public PortalResult(PortalStatus failure)
    {
        if (failure == PortalStatus.Succeeded)
        {
            throw new ArgumentException("An answer that succeeded needs a value.", nameof(failure));
        }

        Status = failure;
    }

    /// <summary>How it ended.</summary>
    public PortalStatus Status { get; }

    /// <summary>What was asked for, or null unless it succeeded.</summary>
    public T? Value { get; }

    /// <summary>Whether there is a <see cref="Value"/>.</summary>
    [MemberNotNullWhen(true, nameof(Value))]
    public bool Succeeded => Value is not null;

    /// <inheritdoc/>
    public override string ToString() => Succeeded ? $"{Status}: {Value}" : Status.ToString();

    /// <summary>Converts the value, if there is one, and keeps the status.</summary>
    public PortalResult<TOther> Select<TOther>(Func<T, TOther> convert)
        where TOther : class
    {
        ArgumentNullException.ThrowIfNull(convert);
        return Succeeded ? new(convert(Value)) : new(Status);
    }
}
