<node>
  <interface name="org.example.Overloads">
    <signal name="Changed"/>
    <signal name="Changed"><arg name="value" type="i"/></signal>
  </interface>
</node>
