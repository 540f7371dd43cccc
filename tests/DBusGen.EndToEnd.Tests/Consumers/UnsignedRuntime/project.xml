<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <Nullable>enable</Nullable>
    <AssemblyName>DBusGen</AssemblyName>
    <Version>0.1.0</Version>
  </PropertyGroup>
</Project>
