<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <PublishAot>true</PublishAot>
    <TrimmerSingleWarn>false</TrimmerSingleWarn>
  </PropertyGroup>

  <ItemGroup>
    <PackageReference Include="DBusGen.Hosting" Version="$(DBusGenVersion)" />
    <PackageReference Include="Microsoft.Extensions.Hosting" Version="10.0.12" />
    <DBusXml Include="Shelf.xml" Namespace="Shop" />
  </ItemGroup>
</Project>
