extern alias Library;

using NativeKalman.Persistence;
using NativeKalman.Splines;
using JsonOutput = Library::NativeKalman.Persistence.JsonOutput;

namespace NativeKalman.Tests.Splines;

public class MeshTests
{
    private const string Corners = "[[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0.5], [1, 1]]";

    private const string Feature = """
        {"type": "FeatureCollection", "bbox": [0, 0, 4, 3], "features": [
          {"type": "Feature", "properties": {"name": "frame"}, "geometry": {"type": "MultiPolygon", "coordinates": [
            [[[0, 0, 7], [3, 0, 7], [3, 3, 7], [0, 3, 7], [0, 0, 7]], [[1, 1], [1, 2], [2, 2], [2, 1], [1, 1]]],
            [[[3, 0], [4, 0], [4, 1], [3, 1], [3, 0]]]]}}]}
        """;

    [Theory]
    [InlineData("[[0, 1, 2], [0, 2, 6]]", "triangles[1] uses vertex 6")]
    [InlineData("[[0, 1, 2], [0, 2, -1]]", "triangles[1] uses vertex -1")]
    [InlineData("[[0, 1, 2], [0, 4, 2]]", "triangles[1] has no area")]
    [InlineData("[[0, 1, 1]]", "triangles[0] has no area")]
    [InlineData("[[0, 1, 2], [2, 1, 0]]", "triangles[1] overlaps triangles[0]")]
    [InlineData("[[0, 1, 2], [0, 1, 3]]", "triangles[1] overlaps triangles[0]")]
    [InlineData("[[0, 1, 2], [0, 4, 3]]", "Vertex 4 of triangles[1], at (0.5, 0.5), touches triangles[0]")]
    [InlineData("[[0, 1, 2], [0, 5, 3]]", "Vertex 5 of triangles[1]")]
    [InlineData("[[0, 1, 2], [0, 2]]", "triangles[1] must have 3")]
    [InlineData("[[0, 1, 2.5]]", "triangles[0][2] is 2.5")]
    [InlineData("[]", "triangles has 0")]
    public void BrokenMesh_IsRefusedByTriangle(string triangles, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<InvalidDataException>(() =>
                    MeshFile.Parse($$"""{"vertices": {{Corners}}, "triangles": {{triangles}}}""")
                )
                .Message
        );

    [Theory]
    [InlineData(
        """{"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]]}""",
        "self-intersection at (0.5, 0.5)"
    )]
    [InlineData("""{"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [0, 0]]]}""", "encloses no region")]
    [InlineData("""{"type": "Polygon", "coordinates": [[[0, 0], [1], [0, 1]]]}""", "coordinates[0][1] must have 2")]
    [InlineData("""{"type": "Polygon", "coordinates": [[0, 0], [1, 0], [0, 1]]}""", "coordinates[0][0] is 0")]
    [InlineData("""{"type": "Feature", "geometry": {"type": "Point", "coordinates": [0, 0]}}""", "no Polygon")]
    [InlineData("""{"vertices": [], "triangles": []}""", "looks like a mesh")]
    public void BrokenBoundary_IsRefusedByField(string json, string words) =>
        Assert.Contains(words, Assert.Throws<InvalidDataException>(() => MeshFile.ParseBoundary(json)).Message);

    [Theory]
    [InlineData("[]")]
    [InlineData("[[]]")]
    [InlineData("[[[5, 0], [6, 0], [5, 0], [5, 0]]]")]
    [InlineData("[[[5, 0.1], [5.1, 0.2], [5.3, 0.4], [5, 0.1]]]")]
    [InlineData("[[[5, 0], [6, 0], [6, 1], [6, 0], [5, 0]]]")]
    [InlineData("[[[0, 0], [2, 0], [0, 2]], [[0.5, 0.5], [0.5, 0.5], [0.5, 0.5]]]")]
    public void APartWithoutArea_IsPassedOverWithANote(string part)
    {
        static Boundary Parse(string parts) =>
            MeshFile.ParseBoundary(
                $$"""{"type": "MultiPolygon", "coordinates": [[[[0, 0], [2, 0], [0, 2]]]{{parts}}]}"""
            );
        Boundary boundary = Parse($", {part}");
        Assert.Contains("coordinates[1]", Assert.Single(boundary.Notes));
        Assert.Equal(Parse("").Triangulate().TriangleCount, boundary.Triangulate().TriangleCount);
    }

    [Fact]
    public void DamagedFiles_AreReadOrRefused()
    {
        JsonMutations.Check(
            JsonOutput.Text(MeshFile.Write(Meshes.Fan)),
            text => _ = new SplineSpace(MeshFile.Parse(text)),
            600
        );
        JsonMutations.Check(Feature, text => MeshFile.ParseBoundary(text).Triangulate(triangles: 4), 600);
    }

    [Fact]
    public void SavedMesh_LoadsAsItWas()
    {
        using var folder = new Scratch();
        Triangulation mesh = Meshes.Fan.For(Locations.Geographic([]));
        MeshFile.Save(mesh, folder["mesh.json"]);
        Triangulation loaded = MeshFile.Load(folder["mesh.json"]);
        Assert.Equal(mesh.Shapes, loaded.Shapes);
        Assert.True(loaded.Vertices.IsGeographic);
    }

    [Fact]
    public void Locate_AgreesWithTheShapeOfTheFrame()
    {
        for (int i = 0; i < 49 * 49; i++)
        {
            (double x, double y) = (((i % 49) - 4) / 20.0, ((i / 49) - 4) / 20.0);
            Assert.Equal(Math.Max(Math.Abs(x - 1), Math.Abs(y - 1)) is >= 0.5 and <= 1, Meshes.Frame.Locate(x, y) >= 0);
        }

        Assert.Equal(-1, Meshes.Frame.Locate(double.NaN, 0));
        Assert.Equal(-1, Meshes.Frame.Locate(1e308, double.NegativeInfinity));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5e5, 4e6)]
    public void Triangulate_FollowsTheOutlineAndNotItsHull(double x, double y)
    {
        double[] outline = [0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2];
        Triangulation mesh = new Boundary(
            Meshes.Points([.. outline.Select((value, i) => value + (i % 2 == 0 ? x : y))])
        ).Triangulate();
        Close.To(3, mesh.Area, 1e-9);
        Assert.Equal([0], mesh.Outside(Meshes.Points(x + 1.4, y + 1.4, x + 1, y + 1.4, x + 2, y)));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(200)]
    public void Triangulate_KeepsHolesAndJoinsNeighbours(int triangles)
    {
        Triangulation mesh = MeshFile.ParseBoundary(Feature).Triangulate(triangles: triangles);
        Close.To(9, mesh.Area, 1e-12);
        Assert.Equal(-1, mesh.Locate(1.5, 1.5));
        Assert.InRange(mesh.TriangleCount, 0.6 * triangles, (1.5 * triangles) + 12);
    }

    [Fact]
    public void Triangulate_CoversRaggedBordersWithoutSlivers()
    {
        for (int seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            int count = 3 + (seed * seed);
            Locations border = Point2.Pack(
                Enumerable
                    .Range(0, count)
                    .Select(i => 2 * Math.PI * i / count)
                    .Select(angle =>
                        (1 + (0.4 * Math.Sin(seed % 7 * angle)) + (0.5 / (1 + (seed % 4)) * random.NextDouble()))
                        * new Point2((1 + (seed % 5)) * Math.Cos(angle), Math.Sin(angle))
                    ),
                geographic: false
            );
            Triangulation mesh = new Boundary(border).Triangulate(triangles: 16);
            Assert.Empty(mesh.Outside(border));
            Assert.InRange(mesh.SmallestAngle, 21.99, 60);
            Assert.InRange(mesh.TriangleCount, 8, 120);
        }
    }

    [Fact]
    public void Triangulate_BluntsASharpCorner()
    {
        Locations wedge = Meshes.Points(0, 0, 10, 0, 10, 1);
        Triangulation mesh = new Boundary(wedge).Triangulate();
        Assert.Empty(mesh.Outside(wedge));
        Assert.InRange(mesh.SmallestAngle, 21.99, 60);
    }

    [Fact]
    public void Triangulate_JoinsARegionAcrossTheDateLine_AndLeavesOutEmptyIslands()
    {
        static Boundary Box(double west, double east) => new(Meshes.Points(west, -20, east, -20, east, -16, west, -16));
        Locations sites = Locations.Geographic([178, -17, -179, -18, 181.5, -19]);
        Triangulation mesh = new Boundary([Box(177, 180), Box(-180, -178), Box(170, 172)]).Triangulate(sites);
        Assert.Empty(mesh.Outside(sites));
        Close.To(20, mesh.Area, 1e-9);
    }

    [Fact]
    public void Triangulate_SimplifiesTexas()
    {
        Triangulation mesh = MeshFile
            .LoadBoundary(Paths.SharedData("texas/boundary.geojson"))
            .Triangulate(Locations.Geographic([-99, 31]), 16);
        Assert.InRange(mesh.TriangleCount, 16, 60);
        Assert.InRange(mesh.SmallestAngle, 21.9, 60);
        Assert.InRange(mesh.Area, 65, 82);
    }
}
