using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class NamingTests
{
    [Theory]
    [InlineData("", "org.freedesktop.login1.Manager", "Org.Freedesktop.Login1.IManager")]
    [InlineData("", "org.freedesktop.DBus com.deepin.system.wpa_supplicant1", "Org.Freedesktop.IDBus Com.Deepin.System.IWpaSupplicant1")]
    [InlineData("", "a.Net a.Net.Device", "A.INet A.Net.IDevice")]
    [InlineData("", "a.Net a.NetProxy.Device", "A.INet2 A.NetProxy.IDevice")]
    [InlineData("", "System.Disposable DBusGen.Variant.X", "System_.IDisposable DBusGen_.Variant.IX")]
    [InlineData("", "a.foo a.Foo a.Foo2", "A.IFoo3 A.IFoo A.IFoo2")]
    [InlineData("", "_._1", "_.I_1")]
    [InlineData("My.Media", "org.mpris.Player", "My.Media.IPlayer")]
    [InlineData("my.class", "org.mpris.Player", "my.@class.IPlayer")]
    [InlineData("N", "org.a.Device org.b.Device org.c.Other", "N.IADevice N.IBDevice N.IOther")]
    [InlineData("N", "org.a.Device com.a.Device x.Device", "N.IOrgADevice N.IComADevice N.IXDevice")]
    [InlineData("N", "a.Device org.a.Device", "N.IADevice N.IOrgADevice")]
    public void TypesAreNamedTheSameInAnyOrder(string @namespace, string interfaces, string expected)
    {
        string[] names = interfaces.Split(' ');
        Assert.Equal(expected.Split(' '), Bind(Node(names), $"Namespace:{@namespace}").TypeNames());
        Assert.Equal(expected.Split(' ').Reverse(), Bind(Node([.. names.Reverse()]), $"Namespace:{@namespace}").TypeNames());
    }

    [Fact]
    public void AChosenNameWinsAndNamesAllThreeTypes()
    {
        var units = Bind(Node("org.a.Adapter1", "org.b.Adapter"), "Namespace:N|Names:org.a.Adapter1=Adapter").Units.ToList();
        Assert.Equal(
            ("IAdapter", "AdapterProxy", "AdapterStub"),
            (units[0].Declaration.Name.Name, units[0].Binding!.ProxyName, units[0].Binding!.StubName)
        );
        Assert.Equal("IBAdapter", units[1].Declaration.Name.Name);
    }

    [Fact]
    public void OneChosenNameForTwoInterfacesIsAnError() =>
        Assert.Contains("taken", Bind(Node("a.B", "a.C"), "Names:a.*=Same").Problem(XmlRule.InvalidMetadata).Message);

    [Theory]
    [InlineData("property:can-go_next property:0-x property:--", "CanGoNext _0X Unnamed")]
    [InlineData("method:State property:State signal:State", "StateAsync State StateSignal")]
    [InlineData("method:run method:runAsync property:RunAsync", "RunAsync RunAsyncAsync RunAsyncProperty")]
    [InlineData("method:play method:Play property:volume property:Volume property:Volume2", "Play2Async PlayAsync Volume3 Volume Volume2")]
    [InlineData("property:State signal:State signal:StateSignal", "State StateSignal2 StateSignal")]
    [InlineData(
        "method:CacheProperties property:Properties signal:PropertyChanged",
        "CachePropertiesMethodAsync PropertiesProperty PropertyChangedSignal"
    )]
    [InlineData(
        "property:ToString property:PlayerProxy property:GetAllAsync property:WatchAllAsync property:Path",
        "ToStringProperty PlayerProxyProperty GetAllAsyncProperty WatchAllAsync Path"
    )]
    public void MembersAreNamedTheSameInAnyOrder(string members, string expected)
    {
        string[][] parts = [.. members.Split(' ').Select(member => member.Split(':'))];
        foreach (var order in new[] { parts, parts.Reverse() })
        {
            var model = Bind(Interface(string.Concat(order.Select(part => $"<{part[0]} name='{part[1]}' type='s'/>")))).Model();
            IEnumerable<MemberModel> Kind(string kind) =>
                kind == "method" ? model.Methods
                : kind == "signal" ? model.Signals
                : model.Properties;
            Assert.Equal(expected.Split(' '), parts.Select(part => Kind(part[0]).Single(member => member.WireName == part[1]).Name));
        }
    }

    [Fact]
    public void MethodsOverloadAndSignalsAreNumbered()
    {
        var model = Bind(
                Interface(
                    "<method name='M'><arg type='s'/></method><method name='M'/><signal name='S'><arg type='s'/></signal><signal name='S'/>"
                )
            )
            .Model();
        Assert.Equal(["MAsync", "MAsync"], model.Methods.Select(method => method.Name));
        Assert.Equal([("S2", "s"), ("S", "")], model.Signals.Select(signal => (signal.Name, signal.Signature)));
    }

    [Theory]
    [InlineData("in", ",app_id,AppId,call,class,URI,arg0", "arg0,appId,appId2,call2,class,uri,arg02")]
    [InlineData("out", ",app_id,AppId,rest,Item1,item6", ",AppId,AppId2,RestValue,Item1Value,Item6")]
    public void ArgumentsGetDistinctLegalNames(string direction, string names, string expected)
    {
        string arguments = string.Concat(names.Split(',').Select(name => $"<arg name='{name}' type='s' direction='{direction}'/>"));
        var method = Bind(Interface($"<method name='M'>{arguments}</method>")).Model().Methods[0];
        Assert.Equal(expected.Split(','), method.Parameters.Concat(method.Results).Select(argument => argument.Name));
    }

    [Fact]
    public void AnAsyncAccessorYieldsToAMethod()
    {
        var property = Bind(Interface($"<method name='GetState'/>{Property("State", "s", "readwrite")}"), "AsyncProperties:true")
            .Model()
            .Properties[0];
        Assert.Equal(
            ("State", "GetStatePropertyAsync", "SetStateAsync"),
            (property.Name, property.AsyncGetter!.Name, property.AsyncSetter!.Name)
        );
    }
}
