using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>Holds every update form on every backend to dense conditioning, over random systems.</summary>
public class EnginePropertyTests
{
    public static TheoryData<string> Backends => TestBackends.All;

    [Theory, MemberData(nameof(Backends))]
    public void LogLikelihood_MatchesDenseConditioning(string backend) =>
        EngineCase.CheckAll(
            (sample, form) =>
                sample.SameLikelihood(KalmanEngine.LogLikelihood(sample.System, Settings(backend, form)).LogLikelihood)
        );

    [Theory, MemberData(nameof(Backends))]
    public void Filter_MatchesDenseConditioning(string backend) =>
        EngineCase.CheckAll(
            (sample, form) =>
            {
                CheckFilter(sample, Settings(backend, form), MomentParts.All, withResiduals: true);
                CheckFilter(sample, Settings(backend, form), sample.SomeParts, withResiduals: false);
            }
        );

    [Theory, MemberData(nameof(Backends))]
    public void Smoother_MatchesDenseConditioning(string backend) =>
        EngineCase.CheckAll(
            (sample, form) =>
            {
                CheckSmoother(sample, Settings(backend, form), MomentParts.All);
                CheckSmoother(sample, Settings(backend, form), sample.SomeParts);
            }
        );

    [Theory, MemberData(nameof(Backends))]
    public void Gradient_MatchesDifferences(string backend) =>
        EngineCase.CheckAll(
            (sample, form) =>
            {
                CheckGradient(sample, Settings(backend, form), sample.Slopes);
                CheckGradient(
                    sample,
                    Settings(backend, form),
                    [.. sample.Slopes.Where(slope => ((int)sample.SomeParts >> ((int)slope.Part % 5)) % 2 == 1)]
                );
            }
        );

    [Theory, MemberData(nameof(Backends))]
    public void Gradient_ByFreeStates_HasTheirEntriesOfTheWhole(string backend)
    {
        PassSettings settings = Settings(backend, UpdateForm.Sparse);
        foreach (EngineCase sample in EngineCase.All().Where(sample => sample.Slopes.Length > 0))
        {
            KalmanSystem system = sample.System;
            Random random = RandomSource.Create(system.Values.Length);
            StateRoles[] free = Plain.Make(system.States, _ =>
                (StateRoles)(random.Next(16) & random.Next(16) & random.Next(16))
            );
            var whole = Differentiate(sample, settings, sample.Slopes);
            var some = Differentiate(sample, settings, sample.Slopes, free);
            Compare(SystemPart.Transition, system.Block, StateRoles.TransitionRow, StateRoles.TransitionColumn);
            Compare(SystemPart.ProcessCovariance, system.ProcessBlock, StateRoles.Process, StateRoles.Process);
            Same(SystemPart.Loading, k =>
                !system.Signal.IsIdentity || free[k % free.Length].HasFlag(StateRoles.Loading)
            );

            void Compare(SystemPart part, int block, StateRoles ofRow, StateRoles ofColumn) =>
                Same(part, k =>
                    k / block % free.Length is int j
                    && (j - (j % block) + (k % block)) is int i
                    && i < free.Length
                    && free[i].HasFlag(ofRow)
                    && free[j].HasFlag(ofColumn)
                );

            void Same(SystemPart part, Func<int, bool> isFree)
            {
                double[] expected = whole.GetValueOrDefault(part, []);
                Close.To(
                    expected,
                    Plain.Make(expected.Length, k => isFree(k) ? some[part][k] : expected[k]),
                    1e-9,
                    $"{part} of {sample}"
                );
            }
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void Checkpointing_ChangesNoResult(string backend) =>
        EngineCase.CheckAll(
            (sample, form) =>
            {
                PassSettings settings = Settings(backend, form);
                PassSettings tight = settings with
                {
                    MemoryBudget = SmallestBudget(budget => Smooth(sample, settings with { MemoryBudget = budget })),
                };
                CheckSmoother(sample, tight, MomentParts.All);
                tight = settings with
                {
                    MemoryBudget = SmallestBudget(budget =>
                        Differentiate(sample, settings with { MemoryBudget = budget }, sample.Slopes)
                    ),
                };
                CheckGradient(sample, tight, sample.Slopes);
            }
        );

    [Theory, MemberData(nameof(Backends))]
    public void Advance_RowByRow_MatchesTheWholePass(string backend) =>
        EngineCase.CheckAll(
            (sample, form) =>
            {
                KalmanSystem system = sample.System;
                var run = new FilterRun(sample);
                double[] state = MomentArrays.Unwritten(KalmanEngine.StateLength(system.States));
                KalmanEngine.Start(system, state);
                double total = 0;
                for (int step = 0, count; step < system.Steps; step += count)
                {
                    count = step % 7 == 4 ? Math.Min(3, system.Steps - step) : 1;
                    FilterOutputs outputs = run.Outputs(step, count, MomentParts.All, withResiduals: true);
                    PassSettings settings = Settings(backend, form) with { GoesOn = true };
                    total += KalmanEngine.Advance(Slice(system, step, count), state, outputs, settings).LogLikelihood;
                }

                run.Check(total, MomentParts.All, withResiduals: true);
            }
        );

    /// <summary>The sequence of the case goes among others, in a different lane for each case.</summary>
    [Theory, MemberData(nameof(Backends))]
    public void FilterLanes_MatchesDenseConditioningOrDeclines(string backend)
    {
        int taken = 0;
        foreach (EngineCase sample in EngineCase.All())
        {
            int lane = (int)sample.SomeParts % 11,
                size = sample.Oracle.Filtered.Mean.Length;
            double[] own = sample.System.Values.ToArray(),
                results = new double[11],
                means = new double[11 * size];
            double[] values =
            [
                .. Enumerable
                    .Range(0, 11)
                    .SelectMany(i =>
                        i == lane ? own : [.. own[(i % (own.Length + 1))..], .. own[..(i % (own.Length + 1))]]
                    ),
            ];
            KalmanEngine.FilterLanes(
                sample.System,
                values,
                results,
                sample.View,
                means,
                Settings(backend, UpdateForm.Automatic)
            );
            if (!double.IsNaN(results[lane]))
            {
                sample.SameLikelihood(results[lane]);
                sample.Same(sample.Oracle.Filtered.Mean, means[(lane * size)..], 1, $"The means of {sample}");
                taken++;
            }
        }

        Assert.True(backend == "managed" || taken > EngineCase.All().Count() / 8, $"Only {taken} cases went in lanes.");
    }

    private static PassSettings Settings(string backend, UpdateForm form) =>
        new(TestBackends.Get(backend)) { Form = form };

    /// <summary>Within half as much again as the least that the engine does not refuse.</summary>
    private static long SmallestBudget(Action<long> run)
    {
        long budget = 64;
        while (budget < PassSettings.DefaultMemoryBudget && Record.Exception(() => run(budget)) is ArgumentException)
        {
            budget += budget / 2;
        }

        return budget;
    }

    private static KalmanSystem Slice(KalmanSystem system, int step, int count)
    {
        int first = Reading.First(system, step),
            end = Reading.First(system, step + count),
            q = system.SignalSize;
        KalmanSystem part = system with
        {
            Steps = count,
            Values = system.Values[first..end],
            TransitionIndex = system.TransitionIndex.IsEmpty ? default : system.TransitionIndex.Slice(step, count),
        };
        return system.Series > 0
            ? part
            : part with
            {
                StepStart = Plain.Make(count + 1, t => system.StepStart.Span[step + t] - first),
                Loadings = system.Loadings[(first * q)..(end * q)],
                Noise = system.Noise[first..end],
                Offsets = system.Offsets.IsEmpty ? default : system.Offsets[first..end],
            };
    }

    private static void CheckFilter(EngineCase sample, PassSettings settings, MomentParts parts, bool withResiduals)
    {
        var run = new FilterRun(sample);
        PassResult result = KalmanEngine.Filter(
            sample.System,
            run.Outputs(0, sample.System.Steps, parts, withResiduals),
            settings
        );
        run.Check(result.LogLikelihood, parts, withResiduals);
    }

    private static (double LogLikelihood, MomentArrays Smoothed, double[] Lag) Smooth(
        EngineCase sample,
        PassSettings settings,
        MomentParts parts = MomentParts.All
    )
    {
        var smoothed = new MomentArrays(sample.System, sample.View);
        double[] lag = MomentArrays.Unwritten(parts == MomentParts.All ? sample.Oracle.LagCovariance.Length : 0);
        var outputs = new ReverseOutputs
        {
            Smoothed = smoothed.Steps(0, sample.System.Steps, parts),
            LagCovariance = lag,
        };
        return (KalmanEngine.Reverse(sample.System, outputs, settings).LogLikelihood, smoothed, lag);
    }

    private static void CheckSmoother(EngineCase sample, PassSettings settings, MomentParts parts)
    {
        (double logLikelihood, MomentArrays smoothed, double[] lag) = Smooth(sample, settings, parts);
        sample.SameLikelihood(logLikelihood);
        sample.Same(sample.Oracle.Smoothed, smoothed, "Smoothed", parts);
        sample.Same(lag.Length > 0 ? sample.Oracle.LagCovariance : [], lag, 2, "LagCovariance");
    }

    private static Dictionary<SystemPart, double[]> Differentiate(
        EngineCase sample,
        PassSettings settings,
        Slope[] slopes,
        StateRoles[]? free = null
    )
    {
        var gradients = slopes.ToDictionary(
            slope => slope.Part,
            slope => MomentArrays.Unwritten(slope.Direction.Length)
        );
        var outputs = new ReverseOutputs
        {
            FreeStates = free,
            TransitionGradient = gradients.GetValueOrDefault(SystemPart.Transition),
            ProcessCovarianceGradient = gradients.GetValueOrDefault(SystemPart.ProcessCovariance),
            StateInterceptGradient = gradients.GetValueOrDefault(SystemPart.StateIntercept),
            LoadingGradient = gradients.GetValueOrDefault(SystemPart.Loading),
            NoiseGradient = gradients.GetValueOrDefault(SystemPart.Noise),
            OffsetGradient = gradients.GetValueOrDefault(SystemPart.Offset),
            ValueGradient = gradients.GetValueOrDefault(SystemPart.Value),
            InitialMeanGradient = gradients.GetValueOrDefault(SystemPart.InitialMean),
            InitialCovarianceGradient = gradients.GetValueOrDefault(SystemPart.InitialCovariance),
        };
        sample.SameLikelihood(KalmanEngine.Reverse(sample.System, outputs, settings).LogLikelihood);
        return gradients;
    }

    private static void CheckGradient(EngineCase sample, PassSettings settings, Slope[] slopes)
    {
        Dictionary<SystemPart, double[]> gradients = Differentiate(sample, settings, slopes);
        foreach (Slope slope in slopes)
        {
            double actual = Plain.Dot(gradients[slope.Part], slope.Direction);
            sample.Same([slope.Value], [actual], 0, $"{slope.Part}Gradient, along a direction", tolerance: 1e-5);
        }
    }

    private sealed class FilterRun(EngineCase sample)
    {
        private readonly MomentArrays predicted = new(sample.System, sample.View);
        private readonly MomentArrays filtered = new(sample.System, sample.View);
        private readonly double[] terms = MomentArrays.Unwritten(sample.System.Steps);
        private readonly double[] residuals = MomentArrays.Unwritten(sample.System.Values.Length);

        public FilterOutputs Outputs(int step, int count, MomentParts parts, bool withResiduals) =>
            new()
            {
                Predicted = predicted.Steps(step, count, parts),
                Filtered = filtered.Steps(step, count, parts),
                Terms = terms.AsSpan(step, count),
                Residuals = withResiduals
                    ? residuals.AsSpan(Reading.First(sample.System, step)..Reading.First(sample.System, step + count))
                    : [],
            };

        public void Check(double logLikelihood, MomentParts parts, bool withResiduals)
        {
            sample.Same(sample.Oracle.Terms, terms, 0, "Terms");
            sample.SameLikelihood(logLikelihood);
            sample.Same(withResiduals ? sample.Oracle.Residuals : [], residuals, 0, "Residuals");
            sample.Same(sample.Oracle.Filtered, filtered, "Filtered", parts);
            sample.Same(sample.Oracle.Predicted, predicted, "Predicted", parts);
        }
    }
}
