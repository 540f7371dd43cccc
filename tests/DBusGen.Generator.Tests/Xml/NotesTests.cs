using DBusGen.Generator.Model;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class NotesTests
{
    [Fact]
    public void GtkDocCommentsDescribeInterfacesMembersAndArguments()
    {
        var model = Bind(
                """
                <node>
                  <!--
                      org.example.Player:
                      @short_description: Plays media

                      Mail bugs@example.org.
                  -->
                  <interface name="org.example.Player">
                    <!-- Controls -->
                    <method name="Stop"/>
                    <!--
                        Seek:
                        @offset: How far,
                          in <literal>us</literal>.
                        @position: See :ref:`Position`.
                        @since: 2

                        Moves by @offset, or returns %FALSE for ``<uid>``:
                        * forwards
                        * backwards &amp; on
                    -->
                    <method name="Seek"><arg name="offset" type="x"/><arg name="position" type="x" direction="out"/></method>
                  </interface>
                </node>
                """
            )
            .Model();
        var seek = model.Methods[1];
        Assert.Equal("Plays media\n\nMail bugs@example.org.", model.Documentation);
        Assert.Null(model.Methods[0].Documentation);
        Assert.Equal("Moves by offset, or returns FALSE for <uid>:\n\n* forwards\n\n* backwards & on\n\nSince: 2", seek.Documentation);
        Assert.Equal(("How far,\nin us.", "See Position."), (seek.Parameters[0].Documentation, seek.Results[0].Documentation));
    }

    [Theory]
    [InlineData(
        "<d:doc xmlns:d='https://www.freedesktop.org/dbus/1.0/doc.dtd'><d:summary>One <d:tt>x</d:tt>.</d:summary><d:para>Two.</d:para></d:doc>",
        "One x.\n\nTwo."
    )]
    [InlineData(
        "<doc:doc><doc:list><doc:item><doc:term>0</doc:term><doc:definition>Off</doc:definition></doc:item></doc:list></doc:doc>",
        "- 0: Off"
    )]
    [InlineData(
        "<tp:docstring xmlns='http://www.w3.org/1999/xhtml'><p>One <tp:member-ref>x</tp:member-ref>.</p><p>Two.</p></tp:docstring>",
        "One x.\n\nTwo."
    )]
    [InlineData("<dox:d><![CDATA[ a < b ]]></dox:d>", "a < b")]
    [InlineData("<annotation name='org.gtk.GDBus.DocString' value='Very &lt;emphasis>loud&lt;/emphasis>.'/>", "Very loud.")]
    public void ElementsAndAnnotationsDescribeMembersAndArguments(string documentation, string expected)
    {
        var method = Bind(Interface($"<method name='M'>{documentation}<arg type='s'>{documentation}</arg></method>")).Model().Methods[0];
        Assert.Equal((expected, expected), (method.Documentation, method.Parameters[0].Documentation));
    }

    [Fact]
    public void StandardAnnotationsTakeEffect()
    {
        string noReply = Annotation(AnnotationModel.NoReply, "true");
        var model = Bind(
                Interface(
                    $"""
                    {Annotation(AnnotationModel.EmitsChangedSignal, "invalidates")}
                    <method name='A'>{noReply}{Annotation(AnnotationModel.Deprecated, "True")}</method>
                    <method name='B'>{noReply}{Annotation(AnnotationModel.Deprecated, "false")}<arg type='s' direction='out'/></method>
                    <signal name='S'><tp:deprecated version='1'>Use
                      A.</tp:deprecated></signal>
                    <property name='P' type='s'/>
                    <property name='Q' type='s'>{Annotation(AnnotationModel.EmitsChangedSignal, "const")}</property>
                    <property name='R' type='s'>{Annotation(AnnotationModel.EmitsChangedSignal, "true")}</property>
                    """
                )
            )
            .Model();
        Assert.Equal([(true, true), (false, false)], model.Methods.Select(method => (method.IsNoReply, method.IsDeprecated)));
        Assert.Equal((true, "Use A."), (model.Signals[0].IsDeprecated, model.Signals[0].DeprecationMessage));
        Assert.Equal(
            [EmitsChanged.Invalidates, EmitsChanged.Const, EmitsChanged.True],
            model.Properties.Select(property => property.EmitsChanged)
        );
    }
}
