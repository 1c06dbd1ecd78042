using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

internal sealed unsafe partial class RootFilter
{
    /// <summary>
    /// How far a value without noise may be from what is already determined, relative to the terms of the difference.
    /// </summary>
    private const double MostDisagreement = 1e-9;

    /// <summary>A value settles a diffuse coordinate by itself if its loading is this share of its terms.</summary>
    private const double Plain = 0.1;

    /// <summary>Whether this step has had to settle its information, which it may do only once.</summary>
    private bool hurried;

    private KernelStatus Update(int t, double* residuals)
    {
        Batch values = s.BatchOf(t);
        bool exact = false;
        hurried = false;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values.Values[i]))
            {
                continue;
            }

            if (UpdateValue(values, i, residuals) is var status and not KernelStatus.Ok)
            {
                s.Segment.failed_value = i;
                return status;
            }

            exact |= values.Noise[i] == 0;
        }

        if (exact)
        {
            room.ClearResidues(of, of.Diffuse, of.Width, s.Scale);
        }

        bool settles =
            gathered.Count > 0 && (t + 1 == s.Segment.horizon || (IsDue(t, of.Diffuse / 4) && gathered.IsAmple()));
        return !settles || SettleInformation() ? KernelStatus.Ok : KernelStatus.Inaccurate;
    }

    /// <summary>
    /// A value of zero has no size of its own, and what predicts it may be only the rounding error of the other states.
    /// </summary>
    private bool Agrees(double value, double* z, double error)
    {
        double terms = Math.Abs(value) + Factor.SizeOfTerms(s.M, z, s.Scale) + Factor.SizeOfTerms(s.M, z, s.A),
            largest = 0;
        for (int j = 0; j < s.M; j++)
        {
            largest = Math.Max(largest, Math.Abs(s.A[j]) + s.Scale[j]);
        }

        return Math.Abs(error) <= MostDisagreement * terms
            || (value == 0 && Math.Abs(error) <= Factor.Rounding * SumMagnitudes(s.M, z) * largest);
    }

    private KernelStatus UpdateValue(in Batch values, int i, double* residuals)
    {
        int m = s.M;
        double* z = s.StateLoadings(values, i),
            gain = s.V2;
        double noise = values.Noise[i];
        Sight seen = Look(z, noise);
        if (gathered.Count > 0 && seen.IsExact && seen.IsDiffuse)
        {
            // Information has no room for an exact equation.
            if (!SettleInformation())
            {
                return KernelStatus.Inaccurate;
            }

            (hurried, seen) = (true, Look(z, noise));
        }

        double error = values.Centred(i) - Dot(m, z, s.A);
        if (seen.IsExact && !seen.IsDiffuse)
        {
            return Agrees(values.Values[i], z, error) ? KernelStatus.Ok : KernelStatus.Contradiction;
        }

        Clear(s.Ld, gain);
        double variance = seen.Variance,
            precision = 1 / variance,
            left = 0,
            residual = double.NaN;
        if (!seen.IsDiffuse)
        {
            UpdateWhite(noise, variance, gain);
            left = residual = error / Math.Sqrt(variance);
        }
        else if (gathered.Count > 0 || !(seen.IsPlain || seen.IsExact || hurried))
        {
            if (residuals is not null && gathered.Count > 0 && gathered.Solve())
            {
                residual = gathered.Residual(room.F, seen.Terms, error, variance);
            }

            left = gathered.Gather(of, z, room.F, seen.Terms, error, variance);
            UpdateGivenDiffuse(noise, variance, gain);
        }
        else if (seen.Diffuse >= Information.Weak * seen.Terms)
        {
            (variance, precision) = (UpdateDiffuse(noise, gain), 0);
        }
        else
        {
            return KernelStatus.Inaccurate;
        }

        if (!double.IsFinite(Math.Log(variance) + (left * left)))
        {
            return KernelStatus.Overflow;
        }

        AddScaled(m, error, gain, s.A);
        s.Tally.AddValue(variance, left * left);
        if (residuals is not null && !double.IsNaN(residual))
        {
            residuals[values.FirstValue + i] = residual;
        }

        PushValue(i, gain, error, precision, isGathered: seen.IsDiffuse && gathered.Count > 0);
        return KernelStatus.Ok;
    }

    private void PushValue(int i, double* gain, double error, double precision, bool isGathered)
    {
        if (!s.History.IsKept)
        {
            return;
        }

        Copy(s.Ld, gain, s.PushValue(i, error, precision, null));
        if (isGathered)
        {
            SetScaled(of.Diffuse, precision, room.F, s.History.Push(RecordKind.Gathered, of.Diffuse, 0, of.Diffuse));
        }
    }

    /// <summary>Leaves X z in the room's F, and the lengths of the diffuse part of X's columns in its norms.</summary>
    private Sight Look(double* z, double noise)
    {
        double* f = room.F;
        LoadValue(z, noise, f);
        of.ColumnNorms(s.M, 0, of.Diffuse, room.Norms);
        double white = Dot(of.White, f + of.Diffuse, f + of.Diffuse),
            squares = 0;
        for (int j = 0; j < s.M; j++)
        {
            double term = z[j] * room.Norms[j];
            squares += term * term;
        }

        double diffuse = Math.Sqrt(Dot(of.Diffuse, f, f));
        return new Sight(
            diffuse,
            Factor.SizeOfTerms(s.M, z, room.Norms),
            white + noise,
            IsPlain: diffuse >= Plain * Math.Sqrt(squares),
            IsExact: noise == 0 && Math.Sqrt(white) <= Factor.Negligible * Factor.SizeOfTerms(s.M, z, s.Scale)
        );
    }

    /// <summary>f = X z, where a residue counts as zero in the rows that could take it for an exact equation.</summary>
    private void LoadValue(double* z, double noise, double* f)
    {
        Times(of.Width, s.M, 1, of.X, of.Ld, z, null, f);
        for (int i = gathered.Count > 0 ? of.Diffuse : 0; i < (noise == 0 ? of.Width : of.Diffuse); i++)
        {
            f[i] = Math.Abs(f[i]) <= Factor.Residue * of.SizeOfRowTerms(s.M, i, z) ? 0 : f[i];
        }
    }

    /// <summary>v = g'd + sigma e + noise shrinks e, and moves the state's dependence on d by the gain.</summary>
    private void UpdateGivenDiffuse(double noise, double variance, double* gain)
    {
        UpdateWhite(noise, variance, gain);
        Outer(of.Diffuse, s.M, -1, room.F, gain, of.X, of.Ld);
        if (noise == 0)
        {
            Copy(s.M, room.Norms, room.Row);
            room.ClearResidues(of, 0, of.Diffuse, room.Row);
        }
    }

    /// <summary>
    /// v = sigma d + f'e + noise settles one diffuse coordinate d, and the noise takes its place as a white one.
    /// </summary>
    private double UpdateDiffuse(double noise, double* gain)
    {
        var by = Rotation.Make(room.F, 0, of.Diffuse, of.Diffuse - 1);
        by.Apply(room.F, exactly: true, s.M, of.X, of.Ld);
        SettleTarget(by with { Shift = 1 / by.Sigma, Keep = Math.Sqrt(noise) / by.Sigma }, gain);
        Outer(of.White, s.M, -1, room.F + of.Diffuse, gain, of.X + of.Diffuse, of.Ld);
        of.Diffuse--;
        WidenScale();
        return by.Sigma * by.Sigma;
    }

    /// <summary>Coordinates have become white.</summary>
    private void WidenScale()
    {
        of.ColumnNorms(s.M, of.Diffuse, of.Width, room.Norms);
        for (int j = 0; j < s.M; j++)
        {
            s.Scale[j] = Math.Max(s.Scale[j], room.Norms[j]);
        }
    }

    /// <summary>v = sigma e + noise shrinks one white coordinate e.</summary>
    private void UpdateWhite(double noise, double variance, double* gain)
    {
        var by = Rotation.Make(room.F, of.Diffuse, of.Width, of.Diffuse);
        if (by.Sigma != 0)
        {
            by.Apply(room.F, exactly: false, s.M, of.X, of.Ld);
            SettleTarget(by with { Shift = by.Sigma / variance, Keep = Math.Sqrt(noise) / Math.Sqrt(variance) }, gain);
        }
    }

    /// <summary>The target coordinate e becomes shift v + keep e', so the gain is shift times its row of X.</summary>
    private void SettleTarget(in Rotation by, double* gain)
    {
        double* row = of.X + by.Target;
        for (int j = 0; j < s.M; j++)
        {
            gain[j] = by.Shift * row[j * of.Ld];
            row[j * of.Ld] *= by.Keep;
        }

        by.Push(ref s.History, room.F, of.Width);
    }

    /// <summary>What a value sees of the state.</summary>
    /// <param name="Diffuse">The length of its diffuse loadings g.</param>
    /// <param name="Terms">The size of their terms.</param>
    /// <param name="Variance">Given the diffuse coordinates.</param>
    /// <param name="IsPlain">Whether g is not much shorter than its terms.</param>
    /// <param name="IsExact">Whether the variance is negligible.</param>
    private readonly record struct Sight(double Diffuse, double Terms, double Variance, bool IsPlain, bool IsExact)
    {
        public bool IsDiffuse => Diffuse > Factor.Negligible * Terms;
    }
}
