using System.CommandLine.Parsing;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>A file that a run reads or writes.</summary>
/// <param name="Name">The option or argument that gives it, or the name of a standard stream.</param>
/// <param name="Given">As it was given.</param>
/// <param name="Option">The option, if that is a <see cref="FileOption"/>.</param>
internal sealed record RunFile(string Name, string Given, FileOption? Option = null)
{
    public bool IsOutput => Option?.IsOutput == true;

    public bool IsStandard => Given == FileOption.Standard;

    /// <summary>What it is on the disk, if it exists.</summary>
    public FileStatus? Status { get; private init; }

    /// <summary>Its path with all links followed; null for a standard stream.</summary>
    public string? Real { get; private init; }

    /// <summary>The descriptor that it stands for, as /dev/stdout does for 1.</summary>
    public string? Descriptor => Real is not null && RealPath.IsDescriptor(Real) ? Path.GetFileName(Real) : null;

    /// <summary>Every file on a command line.</summary>
    public static List<RunFile> Of(CommandResult command, Host host)
    {
        List<RunFile> files = [];
        foreach (SymbolResult symbol in command.Children)
        {
            RunFile? file = symbol switch
            {
                OptionResult { Option: FileOption or { HelpName: "FILE" }, Tokens: [var path] } given => new(
                    given.Option.Name,
                    path.Value,
                    given.Option as FileOption
                ),
                ArgumentResult { Tokens: [var path] } argument => new(argument.Argument.Name, path.Value),
                _ => null,
            };
            if (file is not null)
            {
                files.Add(
                    file.Given == "" ? throw new UsageException($"{file.Name} is empty; give the name of a file.")
                    : file.IsStandard ? file with { Status = file.IsOutput ? null : host.InputFile }
                    : file with { Status = FileStatus.Of(file.Given), Real = RealPath.Of(file.Given) }
                );
            }
        }

        return files;
    }

    public static RunFile StandardOutput(Host host) =>
        new("standard output", FileOption.Standard) { Status = host.OutputFile };

    /// <summary>
    /// Whether writing this file would write the other. A device such as /dev/null may take several outputs.
    /// </summary>
    public bool IsSameAs(RunFile other) =>
        Status?.IsSameFile(other.Status) == true
        || (
            Real is not null
            && other.Real is not null
            && Status?.IsCharacterDevice != true
            && !RealPath.IsWindowsDevice(Real)
            && Real != "/dev/null"
            && (Real == other.Real || (Status is null && other.Status is null && WouldBeOneFile(Real, other.Real)))
        );

    // Two names may differ in case, in how their accents are composed, or in the mount that leads to their folder. Only
    // the file system knows whether that counts, so it is asked about a hidden file with such a name.
    private static bool WouldBeOneFile(string first, string second)
    {
        string prefix = $".nkalman-{Path.GetRandomFileName()}-";
        string Hidden(string path) => Path.Join(Path.GetDirectoryName(path), prefix + Path.GetFileName(path));
        try
        {
            using FileStream trial = File.Create(Hidden(first), 0, FileOptions.DeleteOnClose);
            return File.Exists(Hidden(second));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return first.Equals(second, StringComparison.OrdinalIgnoreCase);
        }
    }
}
