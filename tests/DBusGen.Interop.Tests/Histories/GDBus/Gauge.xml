<node>
  <interface name="org.example.Gauge">
    <property name="Plain" type="x" access="readwrite"/>
    <property name="Quiet" type="x" access="readwrite"/>
    <property name="Hidden" type="x" access="read"/>
    <property name="Label" type="s" access="read"/>
    <property name="Slow" type="x" access="read"/>
  </interface>
</node>
