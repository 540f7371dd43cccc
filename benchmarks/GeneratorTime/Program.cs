using System.Diagnostics;
using DBusGen.Generator.Xml;
using GeneratorTime;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

const int Scale = 10;
const int Rounds = 7;

if (args is not [string folder] || !Directory.Exists(folder) || XmlInput.Load(folder) is not [_, ..] files)
{
    Console.Error.WriteLine("Usage: GeneratorTime FOLDER, where FOLDER holds introspection files named *.xml");
    return 2;
}

// Cold is the first run in this process, so it includes compiling the generator and Roslyn's driver to machine code.
var compilation = CSharpCompilation.Create("Timed");
var (cold, outputs) = Generate(files);
Console.WriteLine($"cold  {files.Length, 5} files  {outputs, 5} outputs  {cold, 7:F0} ms");

// The two sizes take turns, so that both see equally warm code.
XmlInput[] copies = [.. Enumerable.Range(0, Scale).SelectMany(copy => files.Select(file => file.Copy(copy)))];
var rounds = Enumerable.Range(0, Rounds).Select(_ => (Small: Generate(files), Large: Generate(copies))).ToList();
double small = Median(rounds.Select(round => round.Small.Milliseconds));
double large = Median(rounds.Select(round => round.Large.Milliseconds));
Console.WriteLine($"warm  {files.Length, 5} files  {outputs, 5} outputs  {small, 7:F0} ms");
Console.WriteLine(
    $"warm  {copies.Length, 5} files  {rounds[0].Large.Outputs, 5} outputs  {large, 7:F0} ms  ({large / small:F1} times as long for {Scale} times the input; medians of {Rounds})"
);
return 0;

// Each run has a new driver, so nothing is cached.
(double Milliseconds, int Outputs) Generate(XmlInput[] inputs)
{
    GC.Collect();
    long start = Stopwatch.GetTimestamp();
    var result = CSharpGeneratorDriver
        .Create([new XmlGenerator().AsSourceGenerator()], inputs, optionsProvider: new XmlInput.OptionsProvider())
        .RunGenerators(compilation)
        .GetRunResult()
        .Results[0];
    double elapsed = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    return result.Exception is null
        ? (elapsed, result.GeneratedSources.Length)
        : throw new InvalidOperationException("The generator failed.", result.Exception);
}

static double Median(IEnumerable<double> times) => times.Order().ElementAt(Rounds / 2);
