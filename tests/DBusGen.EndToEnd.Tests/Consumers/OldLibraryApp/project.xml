<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <Nullable>enable</Nullable>
    <OutputType>Exe</OutputType>
  </PropertyGroup>

  <ItemGroup>
    <PackageReference Include="DBusGen" Version="$(DBusGenVersion)" />
    <Reference Include="../OldLibrary/out/OldLibrary.dll" />
  </ItemGroup>
</Project>
