using NativeKalman.FunctionalPca;
using NativeKalman.Persistence;
using NativeKalman.Splines;
using NativeKalman.Tests.Splines;

namespace NativeKalman.Tests.FunctionalPca;

public class DropOutsideTests
{
    private static readonly Locations Far = Meshes.Points(5, 5);

    /// <summary>The small field with one more site, which is outside the mesh.</summary>
    private static readonly FieldSeries Wider = new(
        new TimeSeries([.. SmallField.Data.Series.Values.ToArray().Chunk(24).SelectMany(row => row.Append(99))], 25),
        Meshes.Points([.. Enumerable.Range(0, 24).SelectMany(i => SmallField.Sites[i].ToArray()), .. Far[0]])
    );

    [Fact]
    public void AFit_IsThatOfTheOtherSites_AndItsFileRemembers()
    {
        FunctionalPcaFit fit = FunctionalPcaModel.Fit(
            Wider,
            Meshes.Fan,
            SmallField.Options with
            {
                DropOutside = true,
            }
        );
        var model = (FunctionalPcaModel)ModelFile.Parse(ModelFile.ToJson(fit.Model));

        Assert.Equal(SmallField.Fit.Summary.LogLikelihood, fit.Summary.LogLikelihood);
        Assert.Equal(
            ("outside-domain", "y25 at (5, 5)"),
            fit.Summary.CodedWarnings.Select(warning => (warning.Code, warning.Subject)).Single()
        );
        Close.To(fit.Summary.LogLikelihood, model.LogLikelihood(Wider), 1e-9);
        Assert.DoesNotContain("dropOutside", ModelFile.ToJson(SmallField.Fit.Model));
    }

    [Fact]
    public void TheStoredFile_HasTheField_AndAnOlderOneDoesNot()
    {
        static string Stored(string name) =>
            File.ReadAllText(Path.Combine(Paths.Root, "tests", "fixtures", "v1", name));
        var older = (FunctionalPcaModel)ModelFile.Parse(Stored("sfpc.json"));

        Assert.False(older.DropsOutside);
        Assert.True(((FunctionalPcaModel)ModelFile.Parse(Stored("sfpc-drop-outside.json"))).DropsOutside);
        Assert.Equal(Stored("sfpc-drop-outside.json"), ModelFile.ToJson(older.WithDropOutside()));
    }

    [Fact]
    public void EveryVerb_LeavesTheSiteOut_AndSaysSo()
    {
        IFieldModel strict = SmallField.Fit.Model,
            model = SmallField.Fit.Model.WithDropOutside();
        static double[] Padded(ReadOnlyMemory<double> table) =>
            [.. table.ToArray().Chunk(24).SelectMany(row => row.Append(double.NaN))];

        Assert.Throws<OutsideDomainException>(() => strict.LogLikelihood(Wider));
        Assert.Equal(Padded(strict.Smooth(SmallField.Data).Means), model.Smooth(Wider).Means.ToArray());
        Assert.Equal(
            Padded(strict.PredictOneStep(SmallField.Data).Variances),
            model.PredictOneStep(Wider).Variances.ToArray()
        );
        Assert.Equal(
            Padded(strict.StandardizedResiduals(SmallField.Data).Values),
            model.StandardizedResiduals(Wider).Values.ToArray()
        );
        Estimates next = model.Forecast(Wider, new Timeline([100, 100]), Wider.Places.Select([3, 24]));
        Assert.Equal((true, false), (double.IsFinite(next.Mean(0)), double.IsFinite(next.Mean(1))));
        Assert.All([next, model.Smooth(Wider), model.SmoothStates(Wider)], result =>
            Assert.Equal(model.WarningsAbout(Wider), [Assert.Single(result.Warnings)])
        );

        // A place that is asked for, and is not one of the data's, is still an error.
        Assert.Throws<OutsideDomainException>(() => model.Forecast(SmallField.Data, new Timeline([100]), Far));
    }
}
