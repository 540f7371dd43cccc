using System.Security.Cryptography;
using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>One pairing on a link. It chooses the method from what the two ends can do, as LE Secure Connections does.</summary>
internal sealed class Pairing
{
    private const int CodeCount = 1_000_000;

    private readonly Link _link;
    private readonly IPairingSide _initiator;
    private readonly IPairingSide _responder;

    public Pairing(Link link, Station initiator, Client? requester)
    {
        Station responder = link.Other(initiator);
        _link = link;
        _initiator = initiator.Host?.CreatePairingSide(responder, requester) ?? initiator.PlayedSide;
        _responder = responder.Host?.CreatePairingSide(initiator, null) ?? responder.PlayedSide;
        Outcome = FinishAsync(Ask());
    }

    public Task<bool> Outcome { get; }

    public bool IsOver { get; private set; }

    public void Withdraw()
    {
        _initiator.Withdraw();
        _responder.Withdraw();
    }

    private static bool CanConfirm(IoCapability capability) => capability is IoCapability.DisplayYesNo or IoCapability.KeyboardDisplay;

    private static bool CanType(IoCapability capability) => capability is IoCapability.KeyboardOnly or IoCapability.KeyboardDisplay;

    /// <summary>The first refusal counts, without waiting for the other answer.</summary>
    private static async Task<bool> BothAgreeAsync(Task<bool> first, Task<bool> second)
    {
        Task<bool> earlier = await Task.WhenAny(first, second).ConfigureAwait(false);
        return await earlier.ConfigureAwait(false) && await first.ConfigureAwait(false) && await second.ConfigureAwait(false);
    }

    private static async Task<bool> ShowAndAskAsync(IPairingSide showing, IPairingSide typing, uint code)
    {
        showing.Show(code);
        return await typing.AskAsync().ConfigureAwait(false) == code;
    }

    private async Task<bool> AskBothAsync()
    {
        uint?[] typed = await Task.WhenAll(_initiator.AskAsync(), _responder.AskAsync()).ConfigureAwait(false);
        return typed[0] is not null && typed[0] == typed[1];
    }

    private (Task<bool> Agreed, GattSecurity Security) Ask()
    {
        if (_responder is PlayedSide { Accepts: false })
        {
            return (Task.FromResult(false), GattSecurity.None);
        }

        IoCapability first = _initiator.GetCapability(_responder);
        IoCapability second = _responder.GetCapability(_initiator);
        uint code = _initiator.Code ?? _responder.Code ?? (uint)RandomNumberGenerator.GetInt32(CodeCount);
        Task<bool>? withCode = (first, second) switch
        {
            (IoCapability.NoInputNoOutput, _) or (_, IoCapability.NoInputNoOutput) => null,
            _ when CanConfirm(first) && CanConfirm(second) => BothAgreeAsync(_initiator.ConfirmAsync(code), _responder.ConfirmAsync(code)),
            (IoCapability.KeyboardOnly, IoCapability.KeyboardOnly) => AskBothAsync(),
            (_, IoCapability.KeyboardOnly) => ShowAndAskAsync(_initiator, _responder, code),
            _ when CanType(first) => ShowAndAskAsync(_responder, _initiator, code),
            _ when CanType(second) => ShowAndAskAsync(_initiator, _responder, code),
            _ => null,
        };
        return withCode is null ? (_responder.AuthorizeAsync(), GattSecurity.Encrypted) : (withCode, GattSecurity.Authenticated);
    }

    private async Task<bool> FinishAsync((Task<bool> Agreed, GattSecurity Security) question)
    {
        // It yields, so that a pairing never ends in the middle of the change that began it.
        await Task.WhenAny(question.Agreed, _link.Closed).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        lock (_link.Central.Air.Gate)
        {
            IsOver = true;
            if (!_link.IsOpen)
            {
                return false;
            }

            Withdraw();
            if (question.Agreed is not { IsCompletedSuccessfully: true, Result: true })
            {
                Array.ForEach(_link.Devices, device => device.OnPairingFailed());
                _link.Close();
                return false;
            }

            _link.Central.Bonds[_link.Peripheral] = question.Security;
            _link.Peripheral.Bonds[_link.Central] = question.Security;
            Array.ForEach(_link.Devices, device => device.OnPaired());
            return true;
        }
    }
}
