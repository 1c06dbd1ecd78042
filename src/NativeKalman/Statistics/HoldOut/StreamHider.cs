namespace NativeKalman.Statistics;

/// <summary>
/// Hides known values of a stream, in stretches like its holes so far: as long, and of whole rows as often. It is
/// <see cref="HiddenStretches"/> for data that cannot be seen in advance.
/// </summary>
internal sealed class StreamHider(IReadOnlyList<string> names, int seed)
{
    private const double Share = 2 * HiddenStretches.Share;

    // Each kind of hole is tried before it has happened, for at least this part of the share.
    private const double LeastPart = 0.2;

    private readonly RandomStretches[] ofSeries = [.. names.Select(name => RandomStretches.OfSeries(name, seed))];
    private readonly RandomStretches ofRows = RandomStretches.OfRows(seed);
    private readonly Lengths alone = new();
    private readonly Lengths together = new();
    private long rows;

    /// <summary>Copies a row, whose holes are those of <paramref name="ages"/>, without its hidden values.</summary>
    public void Hide(ReadOnlySpan<double> row, HoleAges ages, Span<double> visible)
    {
        for (int i = 0; i < row.Length; i++)
        {
            (ages.IsEmptyRow ? together : alone).Note(ages.Age(i));
        }

        // A stretch stays under an eighth of the record.
        alone.Octaves = together.Octaves = Math.Min(HoleAges.Octaves, 1 + (int)long.Log2(++rows / 16));
        double partOfRows = together.Cells / Math.Max(1, together.Cells + alone.Cells);
        bool emptied = ofRows.Next(together.Chance(Math.Max(LeastPart, partOfRows)), together.Sampler);
        double chance = alone.Chance(Math.Max(LeastPart, 1 - partOfRows));
        for (int i = 0; i < row.Length; i++)
        {
            visible[i] = ofSeries[i].Next(chance, alone.Sampler) || emptied ? double.NaN : row[i];
        }
    }

    /// <summary>A stretch runs to the end of an octave of ages, drawn as often as real holes have reached it.</summary>
    private sealed class Lengths
    {
        // Before any hole, each octave has as many cells as another.
        private readonly double[] reached = [.. Enumerable.Range(0, HoleAges.Octaves).Select(k => Math.Pow(2, -k))];

        public double Cells { get; private set; }

        /// <summary>How many of the octaves can be drawn.</summary>
        public int Octaves { get; set; }

        /// <summary>Draws a length. It is kept, so that a row allocates nothing.</summary>
        public Func<Random, int> Sampler => field ??= Draw;

        public void Note(int age)
        {
            Cells += Math.Sign(age);
            reached[int.Log2(age)] += int.IsPow2(age) ? 1 : 0;
        }

        /// <summary>That of a stretch beginning at a row, for such stretches to be that part of the share.</summary>
        public double Chance(double part)
        {
            double cells = 0;
            for (int k = 0; k < Octaves; k++)
            {
                cells += reached[k] * Length(k);
            }

            return Share * part * Count() / cells;
        }

        private int Draw(Random random)
        {
            int k = 0;
            for (double rest = random.NextDouble() * Count(); k < Octaves - 1 && rest >= reached[k]; k++)
            {
                rest -= reached[k];
            }

            return Length(k);
        }

        private static int Length(int octave) => (2 << octave) - 1;

        private double Count()
        {
            double count = 0;
            for (int k = 0; k < Octaves; k++)
            {
                count += reached[k];
            }

            return count;
        }
    }
}
