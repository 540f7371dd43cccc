<linker>
  <assembly fullname="DBusGen" feature="DBusGen.Telemetry.IsSupported" featurevalue="false">
    <type fullname="DBusGen.CallTelemetry">
      <method signature="System.Boolean get_IsSupported()" body="stub" value="false" />
    </type>
  </assembly>
</linker>
