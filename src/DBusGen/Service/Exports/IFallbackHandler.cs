using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Takes the calls that no stub does. The tree knows it only by this, so that an app without one carries no code for it.</summary>
internal interface IFallbackHandler
{
    bool IncludesSubtree { get; }

    void Handle(IncomingCall call);
}
