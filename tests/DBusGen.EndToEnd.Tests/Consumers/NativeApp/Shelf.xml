<node>
  <interface name="org.example.Shelf">
    <method name="Find">
      <arg name="names" type="as"/>
      <arg name="place" type="(uu)" direction="out"/>
      <arg name="details" type="a{sv}" direction="out"/>
    </method>
    <property name="Name" type="s" access="read"/>
  </interface>
</node>
