<node>
  <interface name="org.example.Network">
    <method name="GetDevices"><arg name="devices" type="ao" direction="out"/></method>
    <method name="Activate">
      <arg name="device" type="o"/>
      <arg name="id" type="u" direction="out"/>
      <arg name="active" type="o" direction="out"/>
    </method>
    <property name="Primary" type="o" access="readwrite"/>
    <property name="Routes" type="a{s(u(ii))}" access="read"/>
    <property name="Metric" type="u" access="read"/>
  </interface>
  <interface name="org.example.Network.Device">
    <property name="Path" type="s" access="read"/>
  </interface>
</node>
