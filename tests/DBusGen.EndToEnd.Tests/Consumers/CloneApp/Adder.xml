<interface name="org.example.Adder">
  <method name="Add">
    <arg name="a" type="i"/>
    <arg name="b" type="i"/>
    <arg type="i" direction="out"/>
  </method>
</interface>
