using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeKalman.Backends.Managed.Dense;

/// <summary>
/// C = alpha A B + beta C in tiles that stay in registers: three vectors of rows by four columns. A strip of A is
/// copied to the stack, padded to whole vectors, and then meets a block of B's columns.
/// </summary>
internal static unsafe class Multiplication
{
    private const int TileVectors = 3;
    private const int TileColumns = 4;
    private const int BlockDepth = 192;
    private const int BlockColumns = 256;

    private static int Lanes => Vector<double>.Count;

    private static int TileRows => TileVectors * Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(nint m, nint n, nint k, double alpha, Strided a, Strided b, double beta, double* c, nint ldc)
    {
        if (k == 0 || (long)m * n * k <= 32)
        {
            ByEntries(m, n, k, alpha, a, b, beta, c, ldc);
        }
        else if (a.Across == 1 && b.Down == 1 && Math.Min(m, n) <= 2)
        {
            ByDots(m, n, k, alpha, a, b, beta, c, ldc);
        }
        else if (a.Down == 1 && n == 1)
        {
            GradColumns(m, k, alpha, a, b, beta, c);
        }
        else
        {
            ByTiles(m, n, k, alpha, a, b, beta, c, ldc);
        }
    }

    private static void ByEntries(
        nint m,
        nint n,
        nint k,
        double alpha,
        in Strided a,
        in Strided b,
        double beta,
        double* c,
        nint ldc
    )
    {
        for (nint j = 0; j < n; j++, c += ldc)
        {
            for (nint i = 0; i < m; i++)
            {
                double sum = 0;
                for (nint l = 0; l < k; l++)
                {
                    sum += a[i, l] * b[l, j];
                }

                Update(c + i, alpha * sum, beta);
            }
        }
    }

    private static void ByDots(
        nint m,
        nint n,
        nint k,
        double alpha,
        in Strided a,
        in Strided b,
        double beta,
        double* c,
        nint ldc
    )
    {
        for (nint j = 0; j < n; j++, c += ldc)
        {
            for (nint i = 0; i < m; i++)
            {
                Update(c + i, alpha * Vectors.Dot(k, a.From(i, 0).Start, b.From(0, j).Start), beta);
            }
        }
    }

    private static void GradColumns(nint m, nint k, double alpha, in Strided a, in Strided b, double beta, double* c)
    {
        for (nint i = 0; i < m; i++)
        {
            Update(c + i, 0, beta);
        }

        for (nint l = 0; l < k; l++)
        {
            Vectors.AddScaled(m, alpha * b[l, 0], a.From(0, l).Start, c);
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ByTiles(
        nint m,
        nint n,
        nint k,
        double alpha,
        in Strided a,
        in Strided b,
        double beta,
        double* c,
        nint ldc
    )
    {
        double* room = stackalloc double[(TileRows * ((int)Math.Min(k, BlockDepth) + TileColumns)) + 8];
        double* sums = (double*)(((nint)room + 63) & -64),
            strip = sums + (TileRows * TileColumns);
        for (nint first = 0; first < n; first += BlockColumns)
        {
            nint end = Math.Min(first + BlockColumns, n);
            for (nint l = 0; l < k; l += BlockDepth)
            {
                nint depth = Math.Min(BlockDepth, k - l);
                for (nint i = 0; i < m; i += TileRows)
                {
                    nint rows = Math.Min(TileRows, m - i);
                    Pack(rows, depth, a.From(i, l), strip);
                    for (nint j = first; j < end; j += TileColumns)
                    {
                        nint columns = Math.Min(TileColumns, end - j);
                        Tile(depth, strip, b.From(l, j), columns, sums);
                        Unpack(rows, columns, alpha, sums, l == 0 ? beta : 1, c + i + (j * ldc), ldc);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pack(nint rows, nint depth, Strided a, double* strip)
    {
        nint whole = a.Down == 1 ? rows & -Lanes : 0;
        for (nint l = 0; l < depth; l++, strip += TileRows)
        {
            double* column = a.From(0, l).Start;
            for (nint i = 0; i < TileRows; i += Lanes)
            {
                (i < whole ? Vector.Load(column + i) : default).Store(strip + i);
            }

            for (nint i = whole; i < rows; i++)
            {
                strip[i] = column[i * a.Down];
            }
        }
    }

    /// <summary>Where B has fewer than four columns left, its last is repeated and the extra sums go unused.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile(nint depth, double* strip, in Strided b, nint columns, double* sums)
    {
        Column c0 = default,
            c1 = default,
            c2 = default,
            c3 = default;
        nint down = b.Down,
            second = Math.Min(1, columns - 1) * b.Across;
        nint third = Math.Min(2, columns - 1) * b.Across,
            fourth = (columns - 1) * b.Across;
        for (double* row = b.Start; depth > 0; depth--, row += down, strip += TileRows)
        {
            Vector<double> x = Vector.Load(strip),
                y = Vector.Load(strip + Lanes),
                z = Vector.Load(strip + (2 * Lanes));
            c0.Add(x, y, z, Vector.Create(row[0]));
            c1.Add(x, y, z, Vector.Create(row[second]));
            c2.Add(x, y, z, Vector.Create(row[third]));
            c3.Add(x, y, z, Vector.Create(row[fourth]));
        }

        c0.Store(sums);
        c1.Store(sums + TileRows);
        c2.Store(sums + (2 * TileRows));
        c3.Store(sums + (3 * TileRows));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Unpack(nint rows, nint columns, double alpha, double* sums, double beta, double* c, nint ldc)
    {
        for (nint j = 0; j < columns; j++, c += ldc, sums += TileRows)
        {
            nint i = 0;
            for (; i + Lanes <= rows; i += Lanes)
            {
                Vector<double> value = alpha * Vector.Load(sums + i);
                (beta == 0 ? value : value + (beta * Vector.Load(c + i))).Store(c + i);
            }

            for (; i < rows; i++)
            {
                Update(c + i, alpha * sums[i], beta);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Update(double* c, double value, double beta) => *c = beta == 0 ? value : value + (beta * *c);

    /// <summary>The sums of one column of a tile.</summary>
    private struct Column
    {
        private Vector<double> top,
            middle,
            bottom;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<double> x, Vector<double> y, Vector<double> z, Vector<double> factor)
        {
            top = Vector.MultiplyAddEstimate(x, factor, top);
            middle = Vector.MultiplyAddEstimate(y, factor, middle);
            bottom = Vector.MultiplyAddEstimate(z, factor, bottom);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(double* to)
        {
            top.Store(to);
            middle.Store(to + Lanes);
            bottom.Store(to + (2 * Lanes));
        }
    }
}
