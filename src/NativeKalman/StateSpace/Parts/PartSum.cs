namespace NativeKalman.StateSpace;

/// <summary>Stacks the states of pieces into one definition.</summary>
internal static class PartSum
{
    public static LinearDefinition Define(Piece[] pieces, string series)
    {
        // A model has at least one state, so noise and regressors alone get one that stays at zero.
        pieces = Array.Exists(pieces, piece => piece.States > 0)
            ? pieces
            : [.. pieces, new Piece(1) { Start = StateStart.Stationary }];
        int m = pieces.Sum(piece => piece.States),
            first = 0;
        ModelMatrix transition = ModelMatrix.Zeros(m, m);
        List<FreeParameter> free = [];
        List<int?> coefficients = [];
        foreach (Piece piece in pieces)
        {
            for (int k = 0; k < piece.States * piece.States; k++)
            {
                (int j, int i) = Math.DivRem(k, piece.States);
                transition.Entries[first + i + ((first + j) * m)] = piece.Transition[i, j];
            }

            free.AddRange(
                piece.Free.Select(parameter =>
                    parameter with
                    {
                        Entries = [.. parameter.Entries.Select(entry => Moved(entry, first))],
                    }
                )
            );
            if (piece.Regressor is not null)
            {
                free.AddRange(
                    piece.States > 0
                        ? []
                        : [new FreeParameter(piece.Regressor, [new(Slot.Regression, 0, coefficients.Count)])]
                );
                coefficients.Add(piece.States > 0 ? first : null);
            }

            first += piece.States;
        }

        bool hasMean = Array.Exists(pieces, piece => piece.Mean is not null);
        double noise = pieces.Sum(piece => piece.Noise);
        free.AddRange(hasMean ? [new FreeParameter("mean", [new(Slot.Mean, 0, 0)])] : []);
        free.AddRange(noise > 0 ? [new FreeParameter("noise", [new(Slot.NoiseVariance, 0, 0)])] : []);
        return new LinearDefinition
        {
            SeriesNames = [series],
            Transition = transition,
            ProcessCovariance = ModelMatrix.Diagonal([.. pieces.SelectMany(piece => piece.Variances)]),
            Loadings = pieces.SelectMany(piece => piece.Loadings).ToArray(),
            NoiseVariance = noise,
            Mean = hasMean ? pieces.Sum(piece => piece.Mean ?? 0) : ModelMatrix.Empty,
            RegressorNames = [.. pieces.Select(piece => piece.Regressor).OfType<string>()],
            Regression = coefficients.Contains(null) ? ModelMatrix.Zeros(1, coefficients.Count) : ModelMatrix.Empty,
            CoefficientStates = coefficients.Exists(state => state is not null) ? coefficients : null,
            Initial = InitialState.Mixed(pieces.SelectMany(piece => Enumerable.Repeat(piece.Start, piece.States))),
            Free =
            [
                .. free.Select((parameter, i) => $"{DistinctName(free, i)}: {string.Join(" = ", parameter.Entries)}"),
            ],
        };
    }

    private static Entry Moved(Entry entry, int first) =>
        entry with
        {
            Row = entry.Slot == Slot.Loadings ? 0 : first + entry.Row,
            Column = first + entry.Column,
        };

    private static string DistinctName(List<FreeParameter> free, int i) =>
        free.Take(i).Count(earlier => earlier.Name == free[i].Name) is > 0 and int before
            ? $"{free[i].Name}_{before + 1}"
            : free[i].Name;
}
