using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NativeKalman.Interop;
using static System.Runtime.Intrinsics.Vector128;
using Pair = System.Runtime.Intrinsics.Vector128<double>;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// The update of two states by all of a step's values at once, and its reverse. With G = Z'W Z, b = Z'W v and
/// L = (I + P G)^-1 in closed form, P becomes L P and a becomes a + L P b.
/// </summary>
internal static unsafe class PairUpdate
{
    public static bool SuitsPair(this Pass s, int values) =>
        s.M == 2
        && values is > 1 and <= 128
        && s.System->signal.target is null
        && s.System->form == nkal_update_form.NKAL_FORM_AUTOMATIC;

    /// <summary>Declines, changing nothing, where a noise variance is too small to divide by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool UpdatePair(this Pass s, in Batch values)
    {
        Pair a = Load(s.A),
            b = default;
        Square p = Square.At(s.P, s.Ld),
            g = default;
        Tally total = s.Tally;
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsNaN(values.Values[i]))
            {
                Pair z = Load(values.Loadings + (2 * i)),
                    weighed = z / values.Noise[i];
                double error = values.Centred(i) - Dot(z, a);
                g += new Square(weighed * z[0], weighed * z[1]);
                b += weighed * error;
                total.AddValue(values.Noise[i], error * error / values.Noise[i]);
            }
        }

        if (!((s.Scale[0] * g.Left[0]) + (s.Scale[1] * g.Right[1]) < Collapse.Sharpest))
        {
            return false;
        }

        (Pair first, Pair second) = new Square(Create(1.0, 0), Create(0, 1.0)) + (p * g);
        double determinant = (first[0] * second[1]) - (first[1] * second[0]);
        var l = new Square(Create(second[1], -first[1]) / determinant, Create(-second[0], first[0]) / determinant);
        Pair step = l * (p * b);
        (l * p).StoreMirrored(s.P, s.Ld);
        (a + step).Store(s.A);
        total.AddFactor(determinant);
        total.Sum -= Dot(b, step);
        s.Tally = total;
        if (s.History.IsKept)
        {
            Unsafe.WriteUnaligned(
                s.History.Push(RecordKind.Pair, 0, 0, sizeof(Kept) / sizeof(double)),
                new Kept(l, g, b)
            );
        }

        return true;
    }

    /// <summary>
    /// The derivatives by the values are those of a collapsed step. Then r = L'(b + r) and N = L'(G + N L).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ReversePair(this Pass s, nkal_reverse_outputs* outputs, in Batch values, double* filtered)
    {
        s.History.Pop();
        (Square l, Square g, Pair b) = Unsafe.ReadUnaligned<Kept>(s.History.Popped);
        Square n = Square.At(s.N, s.Ld),
            p = Square.At(filtered, s.Ld),
            pnp = p * (n * p);
        Pair x = Load(s.Smoothed);
        for (int i = 0; Batch.AreCredited(outputs) && i < values.Length; i++)
        {
            if (double.IsNaN(values.Values[i]))
            {
                continue;
            }

            double weight = 1 / values.Noise[i];
            Pair z = Load(values.Loadings + (2 * i)),
                wvz = weight * ((p * z) - (pnp * z));
            double u = weight * (values.Centred(i) - Dot(z, x));
            values.Credit(outputs, i, u, weight * (1 - Dot(z, wvz)));
            if (outputs->grad_loading is not null)
            {
                double* row = outputs->grad_loading + (2 * (values.FirstRow + i));
                (Load(row) + (u * x) - wvz).Store(row);
            }
        }

        var lt = new Square(Create(l.Left[0], l.Right[0]), Create(l.Left[1], l.Right[1]));
        (lt * (b + Load(s.R))).Store(s.R);
        (lt * (g + (n * l))).StoreMirrored(s.N, s.Ld);
    }

    private readonly record struct Kept(Square L, Square G, Pair B);

    /// <summary>A 2 x 2 matrix, by columns.</summary>
    private readonly record struct Square(Pair Left, Pair Right)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Square At(double* a, int ld) => new(Load(a), Load(a + ld));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Square operator +(Square a, Square b) => new(a.Left + b.Left, a.Right + b.Right);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Pair operator *(Square a, Pair x) => (a.Left * x[0]) + (a.Right * x[1]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Square operator *(Square a, Square b) => new(a * b.Left, a * b.Right);

        /// <summary>For a matrix that is symmetric but for rounding.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void StoreMirrored(double* to, int ld)
        {
            Left.Store(to);
            Create(Left[1], Right[1]).Store(to + ld);
        }
    }
}
