using System.Globalization;
using static System.FormattableString;
using static NativeKalman.Resonators.ResonatorParameter;

namespace NativeKalman.Resonators;

/// <summary>What a user should know of a fitted model before trusting it.</summary>
internal static class FitWarnings
{
    /// <summary>A component whose standard deviation is under this share of the data's is absent.</summary>
    private const double NegligibleSd = 1e-3;

    /// <summary>A noise variance under this share of the data's is zero.</summary>
    private const double NegligibleNoise = 1e-7;

    /// <summary>The share of the data's times that a table of frequencies must cover.</summary>
    private const double LeastCoverage = 0.9;

    /// <summary>A length scale beyond this share of its bound is on it.</summary>
    private const double NearBound = 0.95;

    /// <summary>If <paramref name="largerFailed"/>, a larger basis was tried and predicted no better.</summary>
    public static IEnumerable<CodedWarning> Of(
        ResonatorModel model,
        SearchSpace space,
        DataScales scales,
        bool largerFailed
    )
    {
        if (OfBasis(model, scales) is var (problem, needed))
        {
            yield return new(
                "small-basis",
                "basis",
                problem
                    + (
                        largerFailed
                            ? " A larger basis predicted left-out sites no better, "
                                + "so detail that fine is counted as noise."
                        : needed <= 20 * model.Basis.Size ? $" A basis of about {needed} would hold it."
                        : " Try a larger basis."
                    )
            );
        }

        if (space.Free.Contains((NoiseVariance, 0)) && model.NoiseVariance < NegligibleNoise * scales.Sd * scales.Sd)
        {
            yield return new(
                "on-boundary",
                "noiseVariance",
                "The noise variance is at its boundary, zero: the field goes through every value."
            );
        }

        for (int j = 0; j < model.Components.Count; j++)
        {
            foreach (
                CodedWarning warning in OfTiming(model.Components[j], scales)
                    .Concat(OfEstimates(model, j, space, scales))
            )
            {
                yield return warning;
            }
        }
    }

    /// <summary>A warning if a track covers too little of the times from one to another.</summary>
    public static CodedWarning? OfTrack(ResonatorComponent component, double first, double last)
    {
        if (component.Track is not { Times.Length: > 1 } track)
        {
            return null;
        }

        ReadOnlySpan<double> times = track.Times.Span;
        double covered = Math.Min(last, times[^1] + (times[^1] - times[^2])) - Math.Max(first, times[0]);
        return covered < LeastCoverage * (last - first)
            ? new(
                "track-uncovered",
                component.Name,
                $"The table of frequencies of {component.Name} does not cover the data's times; "
                    + $"its first or last value is used beyond it."
            )
            : null;
    }

    /// <summary>Whether an oscillation fades within half a cycle, even in its broadest pattern.</summary>
    public static bool IsOverdamped(ResonatorComponent component, LaplaceBasis basis) =>
        component.Frequency > 0 && component.DampingAt(basis.Eigenvalues.Span[0]) > Math.Tau * component.Frequency;

    public static bool IsAbsent(ResonatorComponent component, LaplaceBasis basis, DataScales scales) =>
        component.Kernel.Magnitude * ComponentLevel.Of(component, basis, scales.Span).Sd < NegligibleSd * scales.Sd;

    /// <summary>Of the component that the basis holds worst.</summary>
    private static (string Problem, int? Needed)? OfBasis(ResonatorModel model, DataScales scales)
    {
        LaplaceBasis basis = model.Basis;
        ResonatorComponent? worst = model
            .Components.Where(component => !IsAbsent(component, basis, scales))
            .MaxBy(component => BasisChoice.Lost(component.Kernel, basis));
        return worst is not null && BasisChoice.Lost(worst.Kernel, basis) is > BasisChoice.MostLost and double lost
            ? (
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The basis of {basis.Size} eigenfunctions is too small for the length scale "
                        + $"{worst.Kernel.LengthScale:G4} of {worst.Name}: "
                ) + Invariant($"it leaves out {100 * lost:F0}% of the kernel's variance."),
                BasisChoice.Needed(worst.Kernel, basis)
            )
            : null;
    }

    private static IEnumerable<CodedWarning> OfTiming(ResonatorComponent component, DataScales scales)
    {
        if (OfTrack(component, scales.First, scales.First + scales.Span) is { } uncovered)
        {
            yield return uncovered;
        }

        if (component.Frequency * scales.Gap > 0.5 * (1 + 1e-6))
        {
            yield return new(
                "aliased",
                component.Name,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The rows are {scales.Gap:G4} apart, which is over half a cycle of {component.Name}; "
                        + $"check the unit of the period."
                )
            );
        }
        else if (component.Frequency > 0 && component.Frequency * scales.Span < 1)
        {
            yield return new(
                "short-span",
                component.Name,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The data span {scales.Span:G4}, which is less than a cycle of {component.Name}; "
                        + $"check the unit of the period."
                )
            );
        }
    }

    private static IEnumerable<CodedWarning> OfEstimates(
        ResonatorModel model,
        int j,
        SearchSpace space,
        DataScales scales
    )
    {
        ResonatorComponent component = model.Components[j];
        if (IsAbsent(component, model.Basis, scales))
        {
            if (component.Start is null && space.Free.Contains((Magnitude, j)))
            {
                yield return new(
                    "on-boundary",
                    component.Name,
                    $"The magnitude of {component.Name} is at its boundary, zero: "
                        + $"the data show no sign of it, and its other estimates mean nothing."
                );
            }

            yield break;
        }

        if (space.Free.Contains((LengthScale, j)) && component.Kernel.LengthScale > NearBound * space.Longest)
        {
            yield return new(
                "on-boundary",
                component.Name,
                $"The length scale of {component.Name} is at its upper boundary: "
                    + $"it is long beside the domain, and the data do not say how long."
            );
        }

        if (IsOverdamped(component, model.Basis))
        {
            yield return new(
                "no-oscillation",
                component.Name,
                $"The damping of {component.Name} is so strong that it fades within half a cycle; "
                    + $"the data show no clear oscillation there."
            );
        }
    }
}
