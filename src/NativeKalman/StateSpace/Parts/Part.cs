using static System.FormattableString;

namespace NativeKalman.StateSpace;

/// <summary>
/// Parts of a model of one series, which add together: <c>(Part.Trend() + Part.Seasonal(12) +
/// Part.Noise()).ToModel()</c>.
/// </summary>
/// <remarks>
/// The numbers given are the model's values and the start of a fit. Coefficients are free, and so is each variance
/// that is not zero. Levels, trends and seasons start diffuse, and an ARMA part starts stationary.
/// </remarks>
public sealed class Part
{
    /// <summary>The most states of one part.</summary>
    private const int MaxStates = 2000;

    private readonly Piece[] pieces;

    private Part(params Piece[] pieces) => this.pieces = pieces;

    /// <summary>The sum of two parts. The states of the left come first.</summary>
    public static Part operator +(Part left, Part right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return new Part([.. left.pieces, .. right.pieces]);
    }

    /// <summary>A random walk. One state; the parameter is "level".</summary>
    public static Part Level(double variance = 1) =>
        new(new Piece(1) { Transition = { [0, 0] = 1 } }.Shock("level", variance, 0));

    /// <summary>
    /// A level with a slope, both of which wander. Two states; the parameters are "level" and "slope".
    /// </summary>
    public static Part Trend(double levelVariance = 1, double slopeVariance = 0.01) =>
        new(
            new Piece(2)
            {
                Transition =
                {
                    [0, 0] = 1,
                    [0, 1] = 1,
                    [1, 1] = 1,
                },
            }
                .Shock("level", levelVariance, 0)
                .Shock("slope", slopeVariance, 1)
        );

    /// <summary>
    /// An effect for each row of the period, summing to zero but for a shock. period - 1 states; the parameter is
    /// "seasonal".
    /// </summary>
    public static Part Seasonal(int period, double variance = 0.1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(period, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(period, MaxStates);
        return new Part(Companion([.. Enumerable.Repeat(-1.0, period - 1)], period - 1).Shock("seasonal", variance, 0));
    }

    /// <summary>
    /// A season as its first harmonics, for a period that is long or no whole number of rows. Two states for each, but
    /// one at half the period; their shocks share the parameter "harmonics".
    /// </summary>
    public static Part Harmonics(double period, int count, double variance = 0.01)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, MaxStates / 2);
        if (!(period >= 2 * count && double.IsFinite(period)))
        {
            throw new ArgumentException(
                Invariant($"The period is {period}; {count} harmonics need one of at least {2 * count} rows.")
            );
        }

        var piece = new Piece((2 * count) - (period == 2 * count ? 1 : 0));
        for (int i = 0; i < piece.States; i++)
        {
            (double sin, double cos) = double.SinCosPi(2 * ((i / 2) + 1) / period);
            (piece.Transition[i, i], piece.Loadings[i]) = (cos, 1 - (i % 2));
            if (i % 2 == 1)
            {
                (piece.Transition[i - 1, i], piece.Transition[i, i - 1]) = (sin, -sin);
            }
        }

        return new Part(piece.Shock("harmonics", variance, [.. Enumerable.Range(0, piece.States)]));
    }

    /// <summary>
    /// A stationary autoregression, or with <paramref name="movingAverage"/> an ARMA process. The parameters are "ar1",
    /// "ar2" and so on, "ma1" and so on, and "innovation".
    /// </summary>
    public static Part Autoregression(
        ReadOnlySpan<double> coefficients,
        double variance = 1,
        ReadOnlySpan<double> movingAverage = default
    )
    {
        Require.Finite(coefficients, nameof(coefficients));
        Require.Finite(movingAverage, nameof(movingAverage));
        int states = Math.Max(coefficients.Length, movingAverage.Length + 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(states, MaxStates, nameof(coefficients));
        Piece piece = Companion(coefficients, states);
        piece.Start = StateStart.Stationary;
        movingAverage.CopyTo(piece.Loadings.AsSpan(1));
        piece.Free.AddRange(
            Enumerable
                .Range(0, coefficients.Length)
                .Select(j => new FreeParameter($"ar{j + 1}", [new(Slot.Transition, 0, j)]))
        );
        piece.Free.AddRange(
            Enumerable
                .Range(1, movingAverage.Length)
                .Select(j => new FreeParameter($"ma{j}", [new(Slot.Loadings, 0, j)]))
        );
        return new Part(piece.Shock("innovation", variance, 0));
    }

    /// <summary>
    /// Fixed coefficients on regressors, as parameters with the regressors' names. They start at zero.
    /// </summary>
    public static Part Regression(params IEnumerable<string> regressors)
    {
        ArgumentNullException.ThrowIfNull(regressors);
        return new Part([.. regressors.Select(name => new Piece(0) { Regressor = RequireName(name) })]);
    }

    /// <summary>
    /// A coefficient that is a diffuse state and follows a random walk, whose variance is a parameter with the
    /// regressor's name. With a variance of zero it is constant, and the filter estimates it.
    /// </summary>
    public static Part DriftingRegression(string regressor, double variance = 0.01) =>
        new(
            new Piece(1)
            {
                Regressor = RequireName(regressor),
                Transition = { [0, 0] = 1 },
                Loadings = { [0] = 0 },
            }.Shock(regressor, variance, 0)
        );

    /// <summary>A constant, the parameter "mean". A level or a trend already holds one.</summary>
    public static Part Mean(double value = 0) => new(new Piece(0) { Mean = value });

    /// <summary>Measurement noise, whose variance is the parameter "noise". Without this part there is none.</summary>
    public static Part Noise(double variance = 1) =>
        new(new Piece(0) { Noise = Piece.RequireVariance(variance, "noise") });

    /// <summary>
    /// The sum as a model of the named series. A parameter's name that comes again gets _2, _3 and so on.
    /// </summary>
    public LinearModel ToModel(string series = "y1") => new(PartSum.Define(pieces, series));

    private static string RequireName(string regressor) =>
        string.IsNullOrWhiteSpace(regressor) ? throw new ArgumentException("A regressor needs a name.") : regressor;

    /// <summary>
    /// The first state follows the recursion, and each of the others is the one before it, a row late.
    /// </summary>
    private static Piece Companion(ReadOnlySpan<double> coefficients, int states)
    {
        var piece = new Piece(states);
        for (int j = 0; j < states; j++)
        {
            piece.Transition[0, j] = j < coefficients.Length ? coefficients[j] : 0;
            if (j > 0)
            {
                piece.Transition[j, j - 1] = 1;
            }
        }

        return piece;
    }
}
