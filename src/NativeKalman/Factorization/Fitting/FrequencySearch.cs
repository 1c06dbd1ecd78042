using System.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;
using NativeKalman.Statistics;

namespace NativeKalman.Factorization;

/// <summary>
/// Starting frequencies for periodic dynamics, whose likelihood has a local maximum every cycle. Each coefficient in
/// turn takes the path that explains most of what the others leave, sought near the peaks of that rest's spectrum.
/// </summary>
internal sealed class FrequencySearch
{
    /// <summary>The best trial frequency is then located to 1/64 of the gap between trials.</summary>
    private const int Halvings = 6;

    /// <summary>
    /// For each row. It keeps a path that the others nearly explain from winning with a huge dictionary entry.
    /// </summary>
    private const double Ridge = 1e-4;

    private const int Sweeps = 4;
    private const int Peaks = 3;
    private const int TrialsPerCycle = 6;

    private readonly PsmfDynamicsKind kind;
    private readonly double[][] components;
    private readonly List<Wave> waves = [];
    private readonly int rows;
    private readonly CancellationToken cancellationToken;

    public FrequencySearch(ThinSvd data, PsmfDynamicsKind kind, int rank, CancellationToken cancellationToken)
    {
        (this.kind, rows, this.cancellationToken) = (kind, data.U.RowCount, cancellationToken);
        components = data.U.MapIndexed((_, j, entry) => entry * data.SingularValues[j]).ToColumnArrays();
        for (int turn = 0; turn < rank * (rank > 1 ? Sweeps : 1); turn++)
        {
            Wave? former = turn < rank ? null : waves[0];
            waves.RemoveRange(0, former is null ? 0 : 1);
            waves.Add(Best(former));
        }

        waves.Sort((first, second) => first.Frequency.CompareTo(second.Frequency));
        Paths = waves.ConvertAll(wave => wave.Path);
    }

    /// <summary>Each coefficient's values, from a state of zero.</summary>
    public IReadOnlyList<double[]> Paths { get; }

    public PsmfDynamics Dynamics =>
        kind == PsmfDynamicsKind.Cosine
            ? PsmfDynamics.Cosine([.. waves.Select(wave => wave.Frequency)])
            : PsmfDynamics.Harmonic(
                DenseMatrix.OfRowArrays(
                    waves.Select(wave =>
                        new[] { Math.Sin(wave.Phase), wave.Frequency, 0, Math.Cos(wave.Phase), wave.Frequency, 0 }
                    )
                )
            );

    private static double[] Without(List<double[]> basis, double[] path)
    {
        double[] rest = [.. path];
        basis.ForEach(unit => Spans.AddScaled(-Spans.Dot(unit, rest), unit, rest));
        return rest;
    }

    private Wave Best(Wave? former)
    {
        List<double[]> basis = [];
        foreach (double[] path in waves.Select(wave => wave.Path).Prepend([.. Enumerable.Repeat(1.0, rows)]))
        {
            double[] unit = Without(basis, path);
            Spans.Scale(1 / Math.Sqrt(Spans.Dot(unit, unit) + (1e-12 * rows)), unit);
            basis.Add(unit);
        }

        double[][] rest = Array.ConvertAll(components, component => Without(basis, component));
        Wave Among(IEnumerable<double> frequencies) =>
            frequencies.Select(frequency => Try(Math.Abs(frequency), basis, rest)).MaxBy(wave => wave.Gain)!;

        double gap = 1.0 / (TrialsPerCycle * rows);
        Wave best = Among(
            SpectralPeaks(rest)
                .SelectMany(peak =>
                    Enumerable.Range(-TrialsPerCycle, (2 * TrialsPerCycle) + 1).Select(i => peak + (i * gap))
                )
                .Concat(former is null ? [] : [former.Frequency])
        );
        for (int halving = 0; halving < Halvings; halving++)
        {
            gap /= 2;
            Wave near = Among([best.Frequency - gap, best.Frequency + gap]);
            best = near.Gain > best.Gain ? near : best;
        }

        return best;
    }

    private Wave Try(double frequency, List<double[]> basis, double[][] rest)
    {
        cancellationToken.ThrowIfCancellationRequested();
        double phase = kind == PsmfDynamicsKind.Cosine ? 0 : BestPhase(frequency, rest);
        double[] path = new double[rows];
        for (int k = 0; k < rows; k++)
        {
            double shift = kind == PsmfDynamicsKind.Cosine && k > 0 ? path[k - 1] : -phase;
            path[k] = Math.Cos((Math.Tau * frequency * (k + 1)) + shift);
        }

        double[] unique = Without(basis, path);
        double gain =
            rest.Sum(part => Math.Pow(Spans.Dot(unique, part), 2)) / (Spans.Dot(unique, unique) + (Ridge * rows));
        return new Wave(frequency, phase, path, gain);
    }

    /// <summary>The φ for which cos(2π f k - φ) has most in common with all the parts.</summary>
    private double BestPhase(double frequency, double[][] parts)
    {
        double[] cosines = new double[rows],
            sines = new double[rows];
        for (int k = 0; k < rows; k++)
        {
            (sines[k], cosines[k]) = Math.SinCos(Math.Tau * frequency * (k + 1));
        }

        return parts
                .Select(part => new Complex(Spans.Dot(cosines, part), Spans.Dot(sines, part)))
                .Aggregate(Complex.Zero, (sum, z) => sum + (z * z))
                .Phase / 2;
    }

    private IEnumerable<double> SpectralPeaks(double[][] parts)
    {
        var spectrum = new Periodogram(rows, padding: 2);
        foreach (double[] part in parts)
        {
            cancellationToken.ThrowIfCancellationRequested();
            spectrum.Add(part);
        }

        // With the level left out, a spectrum that only falls has its peak in the first bin, as has a flat one.
        spectrum.Power[0] = -1;
        return Enumerable
            .Range(1, spectrum.Size / 2)
            .Where(bin => spectrum.IsPeak(bin))
            .OrderByDescending(spectrum.At)
            .Take(Peaks)
            .Select(bin => (double)bin / spectrum.Size);
    }

    private sealed record Wave(double Frequency, double Phase, double[] Path, double Gain);
}
