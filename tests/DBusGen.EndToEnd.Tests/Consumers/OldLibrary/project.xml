<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <Nullable>enable</Nullable>
    <OutDir>out/</OutDir>
  </PropertyGroup>

  <ItemGroup>
    <ProjectReference Include="../UnsignedRuntime/UnsignedRuntime.csproj" Private="false" />
  </ItemGroup>
</Project>
