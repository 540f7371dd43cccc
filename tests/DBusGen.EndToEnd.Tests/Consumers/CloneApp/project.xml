<Project Sdk="Microsoft.NET.Sdk">
  <Import Project="$(DBusGenClone)/src/DBusGen/build/DBusGen.Source.props" />

  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
  </PropertyGroup>

  <ItemGroup>
    <DBusXml Include="Adder.xml" />
  </ItemGroup>
</Project>
