namespace NativeKalman.Optimization;

/// <summary>The two steps of EM for one kind of model and one data set.</summary>
/// <typeparam name="TParameters">A model's parameters, which neither step changes.</typeparam>
internal interface IEmSteps<TParameters>
{
    /// <summary>The E-step, which keeps what the M-step needs.</summary>
    void Expect(TParameters at);

    /// <summary>The M-step, after the E-step at the same parameters.</summary>
    TParameters Maximize(TParameters from);
}

/// <summary>Steps of EM that never lower the objective, on parameters that can be extrapolated.</summary>
internal interface IMonotoneEmSteps<TParameters> : IEmSteps<TParameters>
    where TParameters : class
{
    /// <summary>The objective at the last E-step.</summary>
    double Objective { get; }

    /// <summary>The parameters as a vector.</summary>
    double[] Pack(TParameters at);

    /// <summary>A vector as parameters of the same shape as <paramref name="shape"/>; null if it is no model.</summary>
    TParameters? Unpack(double[] vector, TParameters shape);

    /// <summary>How far rounding can move the objective at these parameters.</summary>
    double Rounding(TParameters at);
}

/// <summary>Where EM ended, with the objective at the start and after each iteration.</summary>
internal sealed record EmPath<TParameters>(TParameters Parameters, List<double> Objective, StopReason StopReason);
