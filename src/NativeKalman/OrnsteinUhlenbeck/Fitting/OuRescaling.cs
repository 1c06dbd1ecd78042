using NativeKalman.Backends;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Coordinates around one point, in which a unit move is about a standard error. A row of [Z μ] moves as in a
/// regression on the smoothed factors. Two joint moves are far less well determined than any one parameter: Z G with
/// G⁻¹ L, which keeps the shocks that the series see, and μ + Z c. So a lower triangular G and a vector c get
/// coordinates of their own, after those of the layout.
/// </summary>
internal sealed class OuRescaling
{
    private readonly OuObjective objective;
    private readonly OuLayout layout;
    private readonly double[] origin;
    private readonly double[] units;
    private readonly double[][][] regressions;
    private readonly double[] row;

    // The coordinates in their own units, with G in place of its logarithmic diagonal; and the point that they give.
    private readonly double[] moved;
    private readonly double[] point;
    private readonly double[] slopes;

    public OuRescaling(OuObjective objective, OuLayout layout, double[] origin, int rows)
    {
        (int m, int p) = layout;
        (this.objective, this.layout, this.origin) = (objective, layout, origin);
        regressions = objective.Regressions(origin);
        row = new double[m + 1];
        point = new double[layout.Length];
        slopes = new double[layout.Length];
        units = new double[Shift(m)];
        moved = new double[Shift(m)];
        double unit = 1 / Math.Sqrt(rows);
        double[] shocks =
        [
            .. Enumerable.Range(0, m).Select(k => Math.Sqrt(layout.Damping(origin, k, k) + (1.0 / rows))),
        ];
        for (int j = 0; j < m; j++)
        {
            for (int i = 0; i < m; i++)
            {
                units[layout.Dynamics(i, j)] = unit * (i < j ? Math.Min(shocks[i], shocks[j]) : shocks[i]);
            }

            for (int i = j; i < m; i++)
            {
                units[Mixing(i, j)] = unit / Math.Max(shocks[i], shocks[j]) / 2;
            }

            units[Shift(j)] = unit / shocks[j];
            units.AsSpan(layout.Drive(j, 0), layout.Inputs).Fill(unit / shocks[j]);
        }

        for (int i = 0; i < p; i++)
        {
            // A series without noise is still uncertain to the extent that the others leave the factors open.
            double open =
                Enumerable.Range(0, m).Sum(k => Math.Pow(origin[layout.Loading(i, k)] * Math.Min(shocks[k], 1), 2))
                * m
                / p;
            double error = unit * Math.Sqrt(Math.Pow(origin[layout.Root(i)], 2) + open);
            units.AsSpan(layout.Loading(i, 0), m).Fill(error);
            units[layout.Mean(i)] = units[layout.Root(i)] = error;
            units.AsSpan(layout.Shift(i, 0), layout.Inputs).Fill(error);
            if (layout.Offsets > 0)
            {
                double between = origin[layout.OffsetRoot(i)] / Math.Sqrt(objective.SubjectCount);
                units[layout.Mean(i)] = units[layout.OffsetRoot(i)] = double.Hypot(error, between);
            }
        }

        Array.ForEach(objective.Fixed, entry => units[entry] = 0);
    }

    public int Length => units.Length;

    /// <summary>The point of the layout that a move leads to.</summary>
    public double[] Point(ReadOnlySpan<double> move)
    {
        Load(move);
        return [.. point];
    }

    public double Evaluate(ReadOnlySpan<double> move, Span<double> gradient)
    {
        (int m, int p) = layout;
        Load(move);
        double value = objective.Evaluate(point, slopes);
        gradient.Clear();
        slopes.CopyTo(gradient);
        for (int i = 0; i < p; i++)
        {
            row[m] = slopes[layout.Mean(i)];
            for (int k = 0; k < m; k++)
            {
                ReadOnlySpan<double> gradMixed = slopes.AsSpan(layout.Loading(i, 0), k + 1);
                row[k] = Spans.Dot(moved.AsSpan(Mixing(k, 0), k + 1), gradMixed) + (row[m] * moved[Shift(k)]);
                Spans.AddScaled(moved[layout.Loading(i, k)], gradMixed, gradient.Slice(Mixing(k, 0), k + 1));
                gradient[Shift(k)] += row[m] * moved[layout.Loading(i, k)];
            }

            for (int k = 0; k <= m; k++)
            {
                gradient[Coefficient(i, k)] = Spans.Dot(regressions[i][k], row);
            }
        }

        // The substitution for G⁻¹ L, backwards.
        for (int j = 0; j < m; j++)
        {
            for (int i = m - 1; i >= j; i--)
            {
                double slope = gradient[layout.Dynamics(i, j)] /= moved[Mixing(i, i)];
                for (int k = j; k <= i; k++)
                {
                    gradient[Mixing(i, k)] -= slope * point[layout.Dynamics(k, j)];
                    gradient[layout.Dynamics(k, j)] -= k < i ? slope * moved[Mixing(i, k)] : 0;
                }
            }
        }

        for (int k = 0; k < m; k++)
        {
            gradient[Mixing(k, k)] *= moved[Mixing(k, k)];
        }

        for (int k = 0; k < units.Length; k++)
        {
            gradient[k] *= units[k];
        }

        return value;
    }

    /// <summary>Entry (i, k) of [Z μ].</summary>
    private int Coefficient(int i, int k) => k < layout.Factors ? layout.Loading(i, k) : layout.Mean(i);

    /// <summary>G[i, j] for i >= j, row after row.</summary>
    private int Mixing(int i, int j) => layout.Length + (i * (i + 1) / 2) + j;

    /// <summary>c[k].</summary>
    private int Shift(int k) => Mixing(layout.Factors, k);

    private void Load(ReadOnlySpan<double> move)
    {
        (int m, int p) = layout;
        for (int k = 0; k < moved.Length; k++)
        {
            moved[k] = (k < origin.Length ? origin[k] : 0) + (units[k] * move[k]);
        }

        moved.AsSpan(0, point.Length).CopyTo(point);
        for (int i = 0; i < m; i++)
        {
            moved[Mixing(i, i)] = Math.Exp(moved[Mixing(i, i)]);
            for (int j = 0; j <= i; j++)
            {
                for (int k = j; k < i; k++)
                {
                    point[layout.Dynamics(i, j)] -= moved[Mixing(i, k)] * point[layout.Dynamics(k, j)];
                }

                point[layout.Dynamics(i, j)] /= moved[Mixing(i, i)];
            }
        }

        for (int i = 0; i < p; i++)
        {
            origin.AsSpan(layout.Loading(i, 0), m).CopyTo(row);
            row[m] = origin[layout.Mean(i)];
            for (int k = 0; k <= m; k++)
            {
                Spans.AddScaled(units[Coefficient(i, k)] * move[Coefficient(i, k)], regressions[i][k], row);
            }

            point[layout.Mean(i)] = row[m] + Spans.Dot(row.AsSpan(0, m), moved.AsSpan(Shift(0), m));
            point.AsSpan(layout.Loading(i, 0), m).Clear();
            for (int k = 0; k < m; k++)
            {
                moved[layout.Loading(i, k)] = row[k];
                Spans.AddScaled(row[k], moved.AsSpan(Mixing(k, 0), k + 1), point.AsSpan(layout.Loading(i, 0), k + 1));
            }
        }
    }
}
