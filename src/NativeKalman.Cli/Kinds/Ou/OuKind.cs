using System.CommandLine;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Cli.Kinds;

/// <summary>The factor Ornstein-Uhlenbeck model. With log-ratios, its data are counts.</summary>
internal sealed class OuKind : SeriesKind
{
    /// <summary>Where a simulation starts if the model needs dates.</summary>
    private static readonly DateTime FirstDate = new(2001, 1, 1, 0, 0, 0, DateTimeKind.Unspecified);

    public override string Name => "ou";

    public override string Description =>
        "Series driven by a few mean-reverting factors, observed with noise at any times.";

    public override string[] Examples =>
        [
            "nkalman fit ou samples/us-economy.csv --factors 1..4 --out model.json --report fit.html",
            "nkalman fit ou counts.csv --log-ratios --columns a,b --reference c,d --factors 2 --hold-out 10%",
            "nkalman fit ou visits.csv --subject patient --subject-means --inputs dose --out model.json",
        ];

    protected override bool UsesGaps => true;

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Fit => [.. OuOptions.All, SubjectVerbs.Subject],
            Verb.Score => [SubjectVerbs.Subject],
            Verb.Smooth => [.. base.Options(verb), ModelOptions.At, SubjectVerbs.Subject],
            Verb.Forecast => [.. base.Options(verb), ModelOptions.Regressors, SubjectVerbs.Subject],
            Verb.Simulate => [.. base.Options(verb), ModelOptions.Regressors],
            _ => base.Options(verb),
        };

    public override Fitted Fit(Invocation call)
    {
        FactorOuFitOptions options = OuOptions.Bind(call);
        IReadOnlyList<string> inputs = options.Inputs ?? [];
        TableOptions Layout(TableOptions given) =>
            given with
            {
                Columns = options.LogRatios is { } ratios ? Counted(ratios) : given.Columns,
                Regressors = inputs,
            };
        FactorOuFit fit;
        if (call.Get(SubjectVerbs.Subject) is { } column)
        {
            SubjectTable study = call.Inputs.ReadSubjects(column, Layout, null);
            options = options with { Inputs = InputsOf(study.All, inputs.Count) };
            fit = FactorOuModel.FitSubjects(study.Subjects, options, call.Progress, call.Cancellation);
            return new(fit, Report.OfSubjects(fit, study.Subjects, study.Ids, WithSites(fit, call)), null);
        }

        SeriesTable table = call.Inputs.ReadSeries(Layout, null);
        TimeSeries data = table.Series;
        options = options with
        {
            Inputs = InputsOf(table, inputs.Count),
            HoldOutRows = HoldOut.Steps(call, data.RowCount),
        };
        fit = FactorOuModel.Fit(data, options, call.Progress, call.Cancellation);
        return new(fit, Report.Of(fit, data, WithSites(fit, call)), TryOn(data, fit.Model, options.HoldOutRows, call));
    }

    public override Report Score(IModel model, Invocation call) =>
        ReadSubjects(model, call) is { } study
            ? SubjectVerbs.Score((FactorOuModel)model, study, call)
            : base.Score(model, call);

    public override void Smooth(IModel model, Invocation call)
    {
        var ou = (FactorOuModel)model;
        TimeColumn? at = ReadAt(call);
        Estimates Estimate(TimeSeries data)
        {
            Estimates signal = at is null
                ? Smooth(ou, data, call)
                : ou.SmoothAt(data, at.Timeline, call.Backend, call.Progress, call.Cancellation);
            return call.Has(ModelOptions.WithNoise) ? ((ISeriesModel)ou).WithNoise(signal) : signal;
        }

        if (ReadSubjects(model, call) is { } study)
        {
            SubjectVerbs.Smooth(ou, study, Estimate, call);
        }
        else if (at is not null)
        {
            Estimates signal = Estimate(Read(ou, call).Series);
            call.Results.Table(writer =>
                writer.WriteEstimates(signal, [.. Enumerable.Range(0, signal.RowCount).Select(at.Label)])
            );
            call.Results.Page(Report.Of(signal, call.ReportOptions), $"{call.Inputs.DataName}, smoothed");
        }
        else
        {
            base.Smooth(model, call);
        }
    }

    public override void Forecast(IModel model, Invocation call)
    {
        if (ReadSubjects(model, call) is not { } study)
        {
            base.Forecast(model, call);
            return;
        }

        var ou = (FactorOuModel)model;
        Timeline? at = ReadAt(call)?.Timeline;
        if (at is null)
        {
            call.RequireRoom((int)Math.Min((long)ou.SeriesCount * study.Ids.Count, int.MaxValue));
        }

        SubjectVerbs.Forecast(ou, study, at, Regressors(ou, at?.Count ?? call.RequiredSteps(), call), call);
    }

    protected override SeriesTable Read(ISeriesModel model, Invocation call)
    {
        (Func<TableOptions, TableOptions> layout, IReadOnlyList<string>? names) = Wanted((FactorOuModel)model);
        SeriesTable table = call.Inputs.ReadSeries(layout, names);
        InputsOf(table, model.RegressorNames.Count);
        return table;
    }

    protected override Timeline SimulationTimes(ISeriesModel model, Invocation call) =>
        ((FactorOuModel)model).DayOfYearMeans is null
            ? call.SimulationTimes()
            : new Timeline(Array.ConvertAll(call.SimulationTimes().Times.ToArray(), FirstDate.AddDays));

    private static SubjectTable? ReadSubjects(IModel model, Invocation call)
    {
        var ou = (FactorOuModel)model;
        (Func<TableOptions, TableOptions> layout, IReadOnlyList<string>? names) = Wanted(ou);
        SubjectTable? study = call.Get(SubjectVerbs.Subject) is { } column
            ? call.Inputs.ReadSubjects(column, layout, names)
            : null;
        if (study is not null)
        {
            InputsOf(study.All, ou.Inputs?.Names.Count ?? 0);
        }

        return study;
    }

    /// <summary>The columns that a model reads, by their names if it knows all of them.</summary>
    private static (Func<TableOptions, TableOptions> Layout, IReadOnlyList<string>? Names) Wanted(FactorOuModel model)
    {
        IReadOnlyList<string> inputs = model.Inputs?.Names ?? [],
            series = model.LogRatios is { } ratios ? Counted(ratios) : model.SeriesNames;
        return (given => given with { Regressors = inputs }, series.Count == 0 ? null : [.. series, .. inputs]);
    }

    /// <summary>The names of a table's last columns, in which a missing value is an error at its cell.</summary>
    private static IReadOnlyList<string>? InputsOf(SeriesTable table, int count) =>
        count == 0 ? null : table.Regressors(count).Names;

    private static ReportOptions WithSites(FactorOuFit fit, Invocation call) =>
        call.ReportOptions with
        {
            Sites = call.Get(OuOptions.Sites) is { } path
                ? call.Inputs.Tables.ReadSites(path).Find(fit.Model.SeriesNames)
                : null,
        };

    /// <summary>The columns that the log-ratios need; empty for all.</summary>
    private static IReadOnlyList<string> Counted(LogRatios ratios) =>
        ratios is { Series: { } series, Reference: { } reference } ? [.. series.Union(reference)] : [];
}
