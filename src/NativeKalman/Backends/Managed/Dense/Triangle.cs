namespace NativeKalman.Backends.Managed.Dense;

/// <summary>A triangular matrix T to solve with. Substitution does narrow panels and the multiply all else.</summary>
internal readonly unsafe record struct Triangle(Strided Entries, bool Lower, bool UnitDiagonal = false)
{
    public const int Panel = 12;

    /// <summary>Replaces the m x n B by T^-1 B.</summary>
    public void SolveLeft(nint m, nint n, double* b, nint ldb)
    {
        Strided t = Entries;
        for (nint done = 0; done < m; done += Panel)
        {
            nint size = Math.Min(Panel, m - done),
                start = Lower ? done : m - done - size,
                known = Lower ? 0 : m - done;
            if (done > 0)
            {
                Multiplication.Run(
                    size,
                    n,
                    done,
                    -1,
                    t.From(start, known),
                    new Strided(b + known, ldb),
                    1,
                    b + start,
                    ldb
                );
            }

            for (nint step = 0; step < size; step++)
            {
                nint i = start + (Lower ? step : size - 1 - step),
                    first = Lower ? start : i + 1;
                double diagonal = UnitDiagonal ? 1 : t[i, i];
                for (double* x = b; x < b + (n * ldb); x += ldb)
                {
                    double sum = x[i];
                    for (nint l = first; l < first + step; l++)
                    {
                        sum -= t[i, l] * x[l];
                    }

                    x[i] = sum / diagonal;
                }
            }
        }
    }

    /// <summary>Replaces the m x n B by B T^-1.</summary>
    public void SolveRight(nint m, nint n, double* b, nint ldb)
    {
        Strided t = Entries;
        for (nint done = 0; done < n; done += Panel)
        {
            nint size = Math.Min(Panel, n - done),
                start = Lower ? n - done - size : done,
                known = Lower ? n - done : 0;
            if (done > 0)
            {
                Multiplication.Run(
                    m,
                    size,
                    done,
                    -1,
                    new Strided(b + (known * ldb), ldb),
                    t.From(known, start),
                    1,
                    b + (start * ldb),
                    ldb
                );
            }

            for (nint step = 0; step < size; step++)
            {
                nint j = start + (Lower ? size - 1 - step : step),
                    first = Lower ? j + 1 : start;
                double* x = b + (j * ldb);
                for (nint l = first; l < first + step; l++)
                {
                    Vectors.AddScaled(m, -t[l, j], b + (l * ldb), x);
                }

                Vectors.SetScaled(m, UnitDiagonal ? 1 : 1 / t[j, j], x, x);
            }
        }
    }
}
