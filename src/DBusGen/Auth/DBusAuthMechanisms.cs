namespace DBusGen;

/// <summary>Ways to authenticate. A client tries them in this order.</summary>
[Flags]
public enum DBusAuthMechanisms
{
    /// <summary>No mechanism.</summary>
    None = 0,

    /// <summary><c>EXTERNAL</c>: the kernel vouches for the user of a unix socket.</summary>
    External = 1,

    /// <summary><c>DBUS_COOKIE_SHA1</c>: the client proves that it can read a secret in the user's home directory.</summary>
    CookieSha1 = 2,

    /// <summary><c>ANONYMOUS</c>: no proof at all.</summary>
    Anonymous = 4,
}
