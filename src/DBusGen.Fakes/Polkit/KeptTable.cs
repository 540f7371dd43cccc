namespace DBusGen.Fakes.PolkitWire;

/// <summary>The actions that keep a password, and the authorizations that are kept. Each user counts as one session.</summary>
internal sealed class KeptTable
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(string Action, uint? UserId), bool> _keeps = [];
    private readonly List<(string Id, string Action, uint UserId)> _kept = [];
    private int _lastId;

    public void SetKeeping(string action, uint? userId, bool keeps)
    {
        lock (_gate)
        {
            _keeps[(action, userId)] = keeps;
        }
    }

    public string? Find(FakePolkitCheck check)
    {
        lock (_gate)
        {
            return _kept.Find(kept => kept.Action == check.Action && kept.UserId == check.UserId).Id;
        }
    }

    /// <summary>Gives the details that polkit adds for a check that needed a password, and keeps that if it was given.</summary>
    public Dictionary<string, string> Record(FakePolkitCheck check, bool isAuthorized)
    {
        lock (_gate)
        {
            Dictionary<string, string> details = [];
            if (_keeps.GetValueOrDefault((check.Action, check.UserId), _keeps.GetValueOrDefault((check.Action, null))))
            {
                details["polkit.retains_authorization_after_challenge"] = "true";
                if (isAuthorized && Find(check) is null)
                {
                    _kept.Add(($"tmpauthz{_lastId++}", check.Action, check.UserId));
                }
            }

            if (isAuthorized && Find(check) is { } id)
            {
                details["polkit.temporary_authorization_id"] = id;
            }

            return details;
        }
    }

    /// <summary>Null stands for any. It gives false if there was none.</summary>
    public bool Revoke(uint? userId, string? id)
    {
        lock (_gate)
        {
            return _kept.RemoveAll(kept => (userId ?? kept.UserId) == kept.UserId && (id ?? kept.Id) == kept.Id) > 0;
        }
    }
}
