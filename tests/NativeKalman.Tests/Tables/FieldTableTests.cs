using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

public sealed class FieldTableTests
{
    [Theory]
    [InlineData("Time,X,Y,Value\n0,1,2,5\n1,3,4,6", false)]
    [InlineData("value,y,x,t\n6,4,3,1\n5,2,1,0", false)]
    [InlineData("time,Easting (m),Northing (m),temp\n0,1,2,5\n1,3,4,6", false)]
    [InlineData("time,x_km,y_km,temp\n0,1,2,5\n1,3,4,6", false)]
    [InlineData("time,station,x,y,value,quality\n0,a,1,2,5,1\n1,b,3,4,6,1", false)]
    [InlineData("time,lon,lat,value\n0,1,2,5\n1,3,4,6", true)]
    [InlineData("Day,Latitude,Longitude,sst\n0,2,1,5\n1,4,3,6", true)]
    [InlineData("time,lat_deg,lon_deg,sst\n0,2,1,5\n1,4,3,6", true)]
    [InlineData("time,decimalLatitude,decimalLongitude,sst\n0,2,1,5\n1,4,3,6", true)]
    [InlineData("time,u,v,w,h\n0,1,2,5,9\n1,3,4,6,9", false, "--coordinates u,v --value-column w")]
    [InlineData("time,x,y,p,q\n0,1,2,9,5\n1,3,4,9,6", false, "--columns q")]
    public void ALayout_ReadsAsTheCleanFile(string text, bool geographic, string options = "")
    {
        var file = new Upload(text, options);
        FieldTable table = file.Reader.ReadField("-");
        Assert.Equal(("0 1 @ 1 2 3 4 = 5 6", geographic), (Show(table), table.Field.Places.IsGeographic));
        file.Warned("");
    }

    [Theory]
    [InlineData("time,x,value\n0,1,5\n1,3,6", "0 1 @ 1 3 = 5 6", "")]
    [InlineData("time,x,y,z,value\n0,1,2,3,5", "0 @ 1 2 3 = 5", "")]
    [InlineData("time,x,value\n0,1,5\n0,3,6\n1,3,8\n1,1,NA", "0 1 @ 1 3 = 5 6 _ 8", "")]
    [InlineData("time,x,value\n0,1,5\n0,1,6\n1,1,8\n1,1,9", "0 0 1 1 @ 1 1 1 1 = 5 6 8 9", "")]
    [InlineData("0,1,2,5\n1,3,4,6", "0 1 @ 1 2 3 4 = 5 6", "with no header")]
    [InlineData("time,x,y,z\n0,1,2,5\n1,3,4,6", "0 1 @ 1 2 3 4 = 5 6", "column 'z' was taken")]
    [InlineData("age,x,value\n1,3,6\n0,1,5", "0 1 @ 1 3 = 5 6", "column 'age' was taken for the time")]
    [InlineData("time,x,yy,value\n0,1,2,5\n1,3,4,6", "0 1 @ 1 3 = 5 6", "--coordinates")]
    public void AField_IsRead(string text, string expected, string warning)
    {
        var file = new Upload(text);
        Assert.Equal(expected, Show(file.Reader.ReadField("-")));
        file.Warned(warning);
    }

    [Theory]
    [InlineData("time,a,b\n0,1,2", "--sites")]
    [InlineData("x,y,value\n0,1,2", "no time column")]
    [InlineData("time,x,y\n0,1,5", "no column is left for the values")]
    [InlineData("time,lon,value\n0,1,2", "--coordinates")]
    [InlineData("time,x,y,p,q\n0,1,2,3,4", "--value-column: 'p', 'q'")]
    [InlineData("time,x,y,value\n0,1,2,3\n1,,2,3", "row 3, column 'x'")]
    [InlineData("time,lon,lat,value\n0,31,-99,3", "row 2, column 'lat': '-99' is not a latitude")]
    public void ABrokenField_IsRefused(string text, string words) =>
        new Upload(text).IsRefused(words, reader => reader.ReadField("-"));

    [Theory]
    [InlineData("id,x,y\nb,3,4\n007,1,2")]
    [InlineData("Y,name,X,Station ID,height\n4,Brest,3,b,90\n2,Vannes,1,007,3\n,Unused,,c,")]
    [InlineData("id,x,y\n7,1,2\nB,3,4")]
    [InlineData("id,x,y\n7,9,9\n007,1,2\nb,3,4")]
    [InlineData("gauge,x,y\n007,1,2\nb,3,4")]
    [InlineData(",gauge,x,y\n0,007,1,2\n1,b,3,4")]
    [InlineData("id,name,x,y\n1,007,1,2\n2,b,3,4")]
    [InlineData("007,1,2\nb,3,4")]
    public void Sites_AreFoundByTheirIds(string sites)
    {
        using var folder = new Scratch();
        var file = new Upload("time,007,b\n0,5,6", $"--sites \"{folder.Write("sites.csv", sites)}\"");
        Assert.Equal("0 @ 1 2 3 4 = 5 6", Show(file.Reader.ReadField("-")));
    }

    [Theory]
    [InlineData("id,x,y\na,1,2", "there is no site '007'")]
    [InlineData("id,x,y\n07,1,2\n7,3,4", "there is no site '007'")]
    [InlineData("id,x,y\n007,1,2\n007,3,4", "row 3: the site '007' is already in row 2")]
    [InlineData("id,x,y\n007,1,", "row 2, column 'y'")]
    [InlineData("x,y\n1,2", "no column of site ids")]
    public void BrokenSites_AreRefused(string text, string words) =>
        new Upload(text).IsRefused(words, reader => reader.ReadSites("-").Find(["007"]));

    [Fact]
    public void Points_AreWrittenBackInTheirOwnOrder()
    {
        Targets targets = new Upload("name,time,x,mean\nlate,2,0.50,a\nearly,1,7,b").Reader.ReadPoints("-").Targets();
        Assert.Equal("1 2 @ 7 0.5", $"{Upload.Show(targets.Times)} @ {Show(targets.Places)}");
        Assert.Equal(
            "name,time,x,mean,field_mean,sd\nlate,2,0.50,a,20,3\nearly,1,7,b,10,2\n",
            Upload.Written(writer => targets.Write(writer, new Estimates([10, 20], [4, 9], 1, Backend.Managed)))
        );
    }

    [Fact]
    public void PointsWithNumbers_DoNotPassForDates() =>
        new Upload("time,x\n1,0").IsRefused("both must be dates", reader =>
            reader.ReadPoints("-").Targets(new Upload("time,a\n2024-01-01,1").Table().Times)
        );

    internal static string Show(Locations places) =>
        Upload.Show([.. Enumerable.Range(0, places.Count).SelectMany(i => places[i].ToArray())]);

    internal static string Show(FieldTable table) =>
        $"{Upload.Show(table.Times.Timeline)} @ {Show(table.Field.Places)} = "
        + $"{Upload.Show(table.Field.Series.Values.Span)}";
}
