using System.CommandLine;
using NativeKalman.FunctionalPca;

namespace NativeKalman.Cli.Kinds;

/// <summary>The options of fit sfpc.</summary>
internal static class SfpcOptions
{
    public static FileOption Mesh { get; } =
        FileOption.Input("--mesh", "FILE", "The domain as a mesh: JSON with vertices and triangles.");

    public static FileOption Boundary { get; } =
        FileOption.Input("--boundary", "GEOJSON", "The domain as polygons, from which a mesh is made.");

    public static Option<int?> Triangles { get; } =
        Opt.Integer("--triangles", "N", "About how many triangles to make of --boundary (default: by the sites).");

    public static Option<bool> DropOutside { get; } =
        Opt.Flag("--drop-outside", "Leave out places outside the domain, with a warning.");

    public static FileOption Surfaces { get; } =
        FileOption.Output("--surfaces", "FILE", "Also write the mean surfaces and the components on a grid.");

    private static Option<int?> Components { get; } =
        Opt.Integer("--components", "J", "The number of components (default: by --variance-share).");

    private static Option<double?> VarianceShare { get; } =
        Opt.Number(
            "--variance-share",
            "S",
            "The share of variance that the components must reach (default: 0.95).",
            NumberRange.Fraction
        );

    private static Option<int[]?> Ar { get; } =
        Opt.Integers(
            "--ar",
            "P",
            "The scores' autoregressive order, or orders to choose among (default: 0..6).",
            minimum: 0
        );

    private static Option<string?> Criterion { get; } =
        Opt.Choice("--criterion", "What chooses the order (default: aic).", "aic", "bic");

    private static Option<double?> Period { get; } =
        Opt.Number(
            "--period",
            "STEPS",
            "The length of a season, or 0 for none (default: a year for calendar months, else none).",
            NumberRange.NotNegative
        );

    private static Option<int?> Harmonics { get; } =
        Opt.Integer("--harmonics", "N", "The season's harmonics (default: up to 5).");

    private static Option<int?> Knots { get; } =
        Opt.Integer("--knots", "N", "The trend's knots; 2 gives a straight line (default: up to 5).", minimum: 2);

    private static Option<double[]?> Penalties { get; } =
        Opt.Numbers(
            "--penalties",
            "A,B,C",
            "Roughness of the mean's surfaces, its curves, and the components (default: cross-validated).",
            NumberRange.NotNegative
        );

    private static Option<int?> Folds { get; } =
        Opt.Integer("--folds", "K", "The folds of the cross-validation (default: 5).", minimum: 2);

    private static Option<int?> Degree { get; } = Opt.Integer("--degree", "D", "The splines' degree (default: 3).");

    private static Option<int?> Smoothness { get; } =
        Opt.Integer("--smoothness", "R", "Their continuous derivatives (default: 1, or 0 for degree 1).", minimum: 0);

    private static Option<bool> NoSiteEffects { get; } =
        Opt.Flag("--no-site-effects", "Give fixed sites no offset, drift or season of their own.");

    private static Option<int?> Bootstrap { get; } =
        Opt.Integer(
            "--bootstrap",
            "N",
            "Replicates for the components' standard deviations, in --report and --surfaces.",
            minimum: 2
        );

    public static IEnumerable<Option> All =>
        [
            Mesh,
            Boundary,
            Triangles,
            DropOutside,
            Components,
            VarianceShare,
            Ar,
            Criterion,
            Period,
            Harmonics,
            Knots,
            Penalties,
            Folds,
            Degree,
            Smoothness,
            NoSiteEffects,
            Bootstrap,
            Surfaces,
            CommonOptions.MaxIterations,
        ];

    public static FunctionalPcaFitOptions Read(Invocation call)
    {
        if (call.Has(Mesh) == call.Has(Boundary))
        {
            throw new UsageException("give the domain with one of --mesh and --boundary.");
        }

        foreach (
            (Option given, Option idle) in (ReadOnlySpan<(Option, Option)>)
                [(Mesh, Triangles), (Components, VarianceShare), (Penalties, Folds)]
        )
        {
            call.Refuse($"with {given.Name}", call.Has(given) ? [idle] : []);
        }

        var usual = new FunctionalPcaFitOptions();
        return call.Configure(
            usual with
            {
                Components = call.Get(Components),
                VarianceShare = call.Get(VarianceShare) ?? usual.VarianceShare,
                Orders = call.Get(Ar),
                Criterion = call.Get(Criterion) == "bic" ? InformationCriterion.Bic : InformationCriterion.Aic,
                Period = call.Get(Period),
                Harmonics = call.Get(Harmonics),
                TrendKnots = call.Get(Knots),
                Penalties = call.Get(Penalties) switch
                {
                    null => null,
                    [double a, double b, double c] => new Penalties(a, b, c),
                    _ => throw new UsageException("--penalties takes three numbers, such as 1,0.1,0.1."),
                },
                Folds = call.Get(Folds) ?? usual.Folds,
                Degree = call.Get(Degree) ?? usual.Degree,
                Smoothness = call.Get(Smoothness),
                SiteEffects = !call.Has(NoSiteEffects),
                BootstrapReplicates = call.Get(Bootstrap) ?? 0,
            }
        );
    }
}
