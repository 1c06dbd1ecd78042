using System.CommandLine;

namespace NativeKalman.Cli;

/// <summary>
/// An option that names a file. Before any work, outputs are checked against the disk and the inputs.
/// </summary>
internal sealed class FileOption : Option<string?>
{
    /// <summary>In place of a path: standard input, or standard output.</summary>
    public const string Standard = "-";

    private FileOption(string name, string value, string help)
        : base(name)
    {
        Description = help;
        HelpName = value;
    }

    public bool IsOutput { get; private init; }

    public static FileOption Input(string name, string value, string help) => new(name, value, help);

    public static FileOption Output(string name, string value, string help) =>
        new(name, value, help) { IsOutput = true };
}
