<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net8.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
  </PropertyGroup>

  <ItemGroup>
    <DBusXml Include="xml/org.freedesktop.DBus.xml" Namespace="Saved" Names="DBus=Bus" DefaultService="org.freedesktop.DBus" DefaultPath="/org/freedesktop/DBus" />
    <PackageReference Include="DBusGen.Desktop" Version="$(DBusGenVersion)" />
    <PackageReference Include="DBusGen.Fakes" Version="$(DBusGenVersion)" />
    <PackageReference Include="Tmds.DBus" Version="0.95.2" />
  </ItemGroup>
</Project>
