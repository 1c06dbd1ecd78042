using System.CommandLine;
using NativeKalman.Cli.Kinds;

namespace NativeKalman.Cli.Commands;

/// <summary>
/// A command on a model file. It has the options of all kinds, and refuses those that the file's kind lacks.
/// </summary>
internal abstract class ModelCommand : CliCommand
{
    private static readonly string[] PlaceOptions = ["--sites", "--coordinates"];

    private readonly Verb verb;

    protected ModelCommand(Verb verb, string description, params string[] examples)
        : this(verb, description, [], examples) => Arguments.Insert(0, CommonOptions.Model);

    /// <summary>A command with options of its own, one of which names the model.</summary>
    protected ModelCommand(Verb verb, string description, Option[] options, params string[] examples)
        : base(verb.ToString().ToLowerInvariant(), description, examples)
    {
        this.verb = verb;
        Accept([.. options, .. KindOptions, CommonOptions.Report]);
        if (verb != Verb.Simulate)
        {
            AcceptData(places: true);
        }
    }

    private IEnumerable<Option> KindOptions => KindList.All.SelectMany(kind => kind.Options(verb));

    public override void Run(Invocation call)
    {
        IModel model = ReadModel(call);
        Kind kind = KindList.All.FirstOrDefault(kind => kind.Name == model.Kind)
            ?? throw new NotSupportedException($"{Name} does not take {model.Kind} models.");
        IEnumerable<Option> foreign = KindOptions
            .ExceptBy(kind.Options(verb).Select(option => option.Name), option => option.Name)
            .Concat(Options.Where(option => !kind.IsField && PlaceOptions.Contains(option.Name)));
        call.Refuse($"to {kind.Name} models", foreign);
        Run(kind, model, call);
    }

    protected abstract void Run(Kind kind, IModel model, Invocation call);

    protected virtual string ModelPath(Invocation call) => call.Parsed.GetRequiredValue(CommonOptions.Model);

    private IModel ReadModel(Invocation call)
    {
        static bool IsJson(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        string path = ModelPath(call);
        try
        {
            return call.Inputs.ReadModel<IModel>(path);
        }
        catch (InvalidDataException error) when (Arguments.Count == 2 && !IsJson(path) && IsJson(call.Inputs.DataPath))
        {
            throw new InvalidDataException($"{error.Message} The model comes first: nkalman {Name} MODEL DATA.", error);
        }
    }
}
