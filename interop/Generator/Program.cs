using NativeKalman.Generator;

if (args is not [string includeFolder, string compilerIncludeFolder, string outputFolder])
{
    Console.Error.WriteLine("usage: Generator INCLUDE_FOLDER COMPILER_INCLUDE_FOLDER OUTPUT_FOLDER");
    return 2;
}

try
{
    string[] headers =
    [
        .. Directory.GetFiles(Path.Combine(includeFolder, "nativekalman"), "*.h").Order(StringComparer.Ordinal),
    ];
    foreach (string path in headers)
    {
        using var header = new Header(path, includeFolder, compilerIncludeFolder);
        File.WriteAllText(Path.Combine(outputFolder, $"{header.Name}.g.cs"), BindingWriter.Write(header));
    }

    var names = headers.Select(path => Path.GetFileNameWithoutExtension(path));
    File.WriteAllText(Path.Combine(outputFolder, "nativekalman.g.cs"), BindingWriter.WriteIndex(names));
    return 0;
}
catch (InvalidDataException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
