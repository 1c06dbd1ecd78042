using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>Parses the arguments, and words the help and the mistakes.</summary>
internal static class CommandLine
{
    // Runs in one process share their options, in which the parser keeps parents and caches.
    private static readonly Lock Gate = new();

    public static ParseResult Parse(string[] args, Func<Command[]> commands)
    {
        lock (Gate)
        {
            return CreateRoot(commands())
                .Parse(args, new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        }
    }

    /// <summary>The first thing wrong with the arguments, or null.</summary>
    public static string? Mistake(ParseResult parsed)
    {
        if (parsed.Action is not (null or System.CommandLine.Invocation.ParseErrorAction))
        {
            return null;
        }

        // The parser takes an unknown option for a file's name if it is still short of one.
        Command command = parsed.CommandResult.Command;
        string? unknown = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .Where(_ => parsed.Tokens.All(token => token.Type != TokenType.DoubleDash))
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word is ['-', _, ..])
            ?.Split('=')[0];
        string? stray = parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null;
        if (command.Subcommands.Count > 0)
        {
            string[] names = [.. command.Subcommands.Select(child => child.Name)];
            string choices = $"{command.Name} must be followed by one of {string.Join(", ", names)}.";
            return stray is null ? choices : $"'{stray}' is not known here{Suggestion(stray, names) ?? $"; {choices}"}";
        }

        // The parser also takes the next option for a value that was left out.
        if (
            parsed
                .CommandResult.Children.OfType<OptionResult>()
                .FirstOrDefault(given =>
                    given.Tokens.Any(value => command.Options.Any(option => option.Name == value.Value))
                ) is
            { } bare
        )
        {
            return $"{bare.Option.Name} needs a value.";
        }

        return unknown is not null
                ? $"{FullName(parsed)} has no option {unknown}"
                    + (Suggestion(unknown, command.Options.Select(option => option.Name)) ?? ".")
            : stray is not null ? $"'{stray}' is one argument too many."
            : parsed.Errors.Select(Describe).FirstOrDefault();
    }

    public static string WithHelpHint(string mistake, ParseResult parsed) =>
        $"{mistake} See '{FullName(parsed)} --help'.";

    /// <summary>What --help or --version prints.</summary>
    public static string Help(ParseResult parsed)
    {
        if (parsed.Action is not HelpAction)
        {
            return $"{Versions.Product}\n";
        }

        using var text = new StringWriter { NewLine = "\n" };
        lock (Gate)
        {
            parsed.Invoke(new InvocationConfiguration { Output = text, EnableDefaultExceptionHandler = false });
        }

        IEnumerable<string> examples = Examples(parsed.CommandResult.Command).Select(line => $"  {line}\n");
        return $"{text.ToString().TrimEnd()}\n\nExamples:\n{string.Concat(examples)}";
    }

    private static Command CreateRoot(Command[] commands)
    {
        var root = new Command("nkalman", "Fit state-space models to tables, then smooth, forecast and fill gaps.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (Command command in commands)
        {
            root.Add(command);
        }

        return root;
    }

    private static IEnumerable<string> Examples(Command command) =>
        command is CliCommand leaf ? leaf.Examples : command.Subcommands.SelectMany(child => Examples(child).Take(1));

    private static string FullName(ParseResult parsed)
    {
        string name = "";
        for (SymbolResult? result = parsed.CommandResult; result is CommandResult level; result = result.Parent)
        {
            name = $"{level.Command.Name} {name}";
        }

        return name.TrimEnd();
    }

    private static string? Suggestion(string word, IEnumerable<string> names) =>
        Spelling.Nearest(word, names) is { } meant ? $"; did you mean {meant}?" : null;

    private static string Describe(ParseError error) =>
        error.SymbolResult switch
        {
            ArgumentResult { Tokens.Count: 0, Parent: CommandResult } absent => $"{absent.Argument.Name} is missing.",
            OptionResult { IdentifierTokenCount: > 1 } repeated => $"{repeated.Option.Name} is given more than once.",
            OptionResult { IdentifierTokenCount: 1, Tokens.Count: 0 } bare => $"{bare.Option.Name} needs a value.",
            _ => error.Message,
        };
}
