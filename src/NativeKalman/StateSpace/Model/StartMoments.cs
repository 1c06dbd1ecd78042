using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.StateSpace;

/// <summary>A model's start as the engine takes it, with the stationary states solved for.</summary>
internal sealed class StartMoments
{
    private readonly LinearModel model;
    private readonly int[] known;
    private readonly int[] stationary;

    /// <exception cref="NumericalException">The states that should be stationary are not stable.</exception>
    public StartMoments(LinearModel model, Backend backend)
    {
        this.model = model;
        int m = model.StateCount;
        InitialState initial = model.Definition.Initial;
        known = [.. Enumerable.Range(0, m).Where(i => initial.StartOf(i) == StateStart.Known)];
        stationary = [.. Enumerable.Range(0, m).Where(i => initial.StartOf(i) == StateStart.Stationary)];
        Diffuse =
            known.Length + stationary.Length == m
                ? []
                : [.. Enumerable.Range(0, m).Select(i => initial.StartOf(i) == StateStart.Diffuse)];
        DiffuseWithNoise = Diffuse.Length == 0 ? [] : [.. Diffuse, .. new bool[model.SeriesCount]];
        Mean = initial.Mean.IsEmpty ? new double[m] : [.. initial.Mean.Entries];
        Covariance = new double[m * m];
        if (!initial.Covariance.IsEmpty)
        {
            AddBlock(Block(initial.Covariance.Entries, known), known, Covariance);
        }

        if (stationary.Length > 0)
        {
            RequireClosed();
            SolveStationary(backend);
            Factor = new(() =>
                StationaryFactor.IfNeeded(
                    backend,
                    Domain,
                    Dynamics,
                    Block(model.Shocks.At(0), stationary),
                    Block(Covariance, stationary),
                    stationary
                )
            );
        }
    }

    public double[] Mean { get; }

    public double[] Covariance { get; }

    /// <summary>Null if no state is stationary.</summary>
    public Lazy<StationaryFactor?>? Factor { get; }

    /// <summary>Empty if no state is diffuse.</summary>
    public bool[] Diffuse { get; }

    /// <summary>The same for a system that carries the noise as further states.</summary>
    public bool[] DiffuseWithNoise { get; }

    private TimeDomain Domain => model.IsContinuous ? TimeDomain.Continuous : TimeDomain.Discrete;

    private double[] Dynamics => Block(model.Dynamics.At(0), stationary);

    /// <summary>Passes the derivatives by the start's mean and covariance on to the model's matrices.</summary>
    public void AddGradient(
        Backend backend,
        ReadOnlySpan<double> gradMean,
        ReadOnlySpan<double> gradCovariance,
        ReadOnlySpan<double> gradCovarianceLow,
        SlotGradient gradient
    )
    {
        if (gradient.Wants(Slot.InitialMean))
        {
            foreach (int i in known)
            {
                gradient[Slot.InitialMean][i] += gradMean[i];
            }
        }

        AddBlock(Block(gradCovariance, known), known, gradient[Slot.InitialCovariance]);
        int s = stationary.Length;
        if (s == 0)
        {
            return;
        }

        double[] gradDynamics = new double[s * s],
            gradShocks = new double[s * s];
        if (gradCovarianceLow.ContainsAnyExcept(0) && Factor!.Value is { } factor)
        {
            var precise = new PreciseMatrix(s, Block(gradCovariance, stationary), Block(gradCovarianceLow, stationary));
            factor.AddGradient(backend, precise, gradDynamics, gradShocks);
        }
        else
        {
            Lyapunov.AddGradient(
                backend,
                Domain,
                s,
                Dynamics,
                Block(Covariance, stationary),
                Block(gradCovariance, stationary),
                gradDynamics,
                gradShocks
            );
        }

        if (!model.Definition.StateIntercept.IsEmpty)
        {
            // From K mean = c: with K' λ = gradMean, the derivative by c is λ, and that by T or A is λ mean'.
            Vector<double> lambda = backend.Solve(Restoring().Transpose(), Part(gradMean));
            for (int k = 0; k < s * s; k++)
            {
                gradDynamics[k] += lambda[k % s] * Mean[stationary[k / s]];
            }

            for (int i = 0; i < s && gradient.Wants(Slot.StateIntercept); i++)
            {
                gradient[Slot.StateIntercept][stationary[i]] += lambda[i];
            }
        }

        AddBlock(gradDynamics, stationary, gradient[model.DynamicsSlot]);
        AddBlock(gradShocks, stationary, gradient[model.ShockSlot]);
    }

    private void RequireClosed()
    {
        foreach (int j in Enumerable.Range(0, model.StateCount).Except(stationary))
        {
            foreach (int i in stationary.Where(i => model.Dynamics[i, j] != 0))
            {
                throw new ArgumentException(
                    $"{model.DynamicsSlot.Entry(i, j)} lets state {j}, which does not start stationary, "
                        + $"drive state {i}, which does."
                );
            }
        }
    }

    private void SolveStationary(Backend backend)
    {
        int s = stationary.Length;
        double[] covariance = new double[s * s];
        if (!Lyapunov.TrySolve(backend, Domain, s, Dynamics, Block(model.Shocks.At(0), stationary), covariance))
        {
            string fault = model.IsContinuous ? "whose real part is not negative" : "on or outside the unit circle";
            throw new NumericalException(
                $"{model.DynamicsSlot.Name()} has an eigenvalue {fault}, so there is no stationary start; "
                    + $"use a diffuse or a known one."
            );
        }

        AddBlock(covariance, stationary, Covariance);
        ModelMatrix intercept = model.Definition.StateIntercept;
        Vector<double>? mean = intercept.IsEmpty ? null : backend.Solve(Restoring(), Part(intercept.At(0)));
        for (int i = 0; i < s; i++)
        {
            Mean[stationary[i]] = mean?[i] ?? 0;
        }
    }

    /// <summary>K in K mean = c, over the stationary states: I - T, or -A.</summary>
    private DenseMatrix Restoring()
    {
        double[] dynamics = Dynamics;
        int s = stationary.Length;
        return DenseMatrix.Create(s, s, (i, j) => (i == j && !model.IsContinuous ? 1 : 0) - dynamics[i + (j * s)]);
    }

    private DenseVector Part(ReadOnlySpan<double> vector)
    {
        double[] all = vector.ToArray();
        return new DenseVector(Array.ConvertAll(stationary, i => all[i]));
    }

    /// <summary>The rows and columns of some states.</summary>
    private double[] Block(ReadOnlySpan<double> matrix, int[] states)
    {
        double[] block = new double[states.Length * states.Length];
        for (int j = 0, k = 0; j < states.Length; j++)
        {
            ReadOnlySpan<double> column = matrix[(states[j] * model.StateCount)..];
            foreach (int i in states)
            {
                block[k++] = column[i];
            }
        }

        return block;
    }

    /// <summary>Does nothing if the matrix is empty.</summary>
    private void AddBlock(double[] block, int[] states, double[] matrix)
    {
        for (int j = 0, k = 0; j < states.Length && matrix.Length > 0; j++)
        {
            Span<double> column = matrix.AsSpan(states[j] * model.StateCount);
            foreach (int i in states)
            {
                column[i] += block[k++];
            }
        }
    }
}
