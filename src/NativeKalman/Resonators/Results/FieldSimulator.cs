using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.Resonators;

/// <summary>
/// Draws the coefficients first, so that a seed gives the same field whatever places it is measured at.
/// </summary>
internal static class FieldSimulator
{
    public static double[] Draw(
        ResonatorModel model,
        FieldTargets targets,
        int seed,
        CancellationToken cancellationToken
    )
    {
        var steps = FieldSteps.Empty(model.Basis, targets.Times);
        KalmanSystem system = new ResonatorSystem(model, steps, cancellationToken).Value;
        int m = model.StateCount,
            size = model.Basis.Size;
        double[] states = new double[Require.Size((long)system.Steps * m, "The table of simulated states")];
        Random random = RandomSource.Create(seed);
        new SystemSimulator(system).Draw(random, states, []);

        double[] values = new double[targets.Count],
            coefficients = new double[size],
            functions = new double[size];
        double sd = Math.Sqrt(model.NoiseVariance);
        for (int step = 0; step < system.Steps; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Array.Clear(coefficients);
            for (int state = 0; state < m; state += 2)
            {
                coefficients[state / 2 % size] += states[(step * m) + state];
            }

            for (int i = steps.TargetStart[step] * targets.Width; i < steps.TargetStart[step + 1] * targets.Width; i++)
            {
                targets.Evaluate(i, 1, functions);
                values[i] = model.Mean + Spans.Dot(functions, coefficients) + (sd * random.NextGaussian());
            }
        }

        return values;
    }
}
