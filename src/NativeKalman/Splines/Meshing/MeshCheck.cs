namespace NativeKalman.Splines.Meshing;

/// <summary>Refuses a mesh whose triangles do not meet edge to edge, and names the triangle.</summary>
internal static class MeshCheck
{
    public static void Numbers(int[] corners, int vertexCount)
    {
        if (corners.Length == 0 || corners.Length % 3 != 0 || corners.Length / 3 > Triangulation.MaxTriangles)
        {
            throw new ArgumentException(
                $"triangles has {corners.Length} vertex numbers; a mesh has 3 for each of 1 to "
                    + $"{Triangulation.MaxTriangles} triangles."
            );
        }

        int i = Array.FindIndex(corners, vertex => (uint)vertex >= vertexCount);
        if (i >= 0)
        {
            throw new ArgumentException(
                $"triangles[{i / 3}] uses vertex {corners[i]}, but there are {vertexCount} vertices, counted from 0."
            );
        }
    }

    public static void Geometry(Triangulation mesh)
    {
        Triangle[] shapes = mesh.Shapes;

        // The roughness of a spline goes with the fourth power of the size.
        if ((mesh.High - mesh.Low).Length is not (0 or (>= 1e-30 and <= 1e30)))
        {
            throw new ArgumentException(
                $"The vertices reach from {mesh.Low} to {mesh.High}; a mesh must be between 1e-30 and 1e30 across."
            );
        }

        int flat = Array.FindIndex(shapes, shape => !(shape.Height > 100 * mesh.Slack));
        if (flat >= 0)
        {
            throw new ArgumentException(
                $"triangles[{flat}] has no area: its corners {shapes[flat].A}, "
                    + $"{shapes[flat].B} and {shapes[flat].C} are in a line."
            );
        }

        (int Number, Point2 Low, Point2 High)[] boxes =
        [
            .. shapes.Select((shape, t) => (t, shape.Low, shape.High)).OrderBy(box => box.Low.X),
        ];
        for (int i = 0; i < boxes.Length; i++)
        {
            for (int j = i + 1; j < boxes.Length && boxes[j].Low.X <= boxes[i].High.X + mesh.Slack; j++)
            {
                if (boxes[j].Low.Y <= boxes[i].High.Y + mesh.Slack && boxes[i].Low.Y <= boxes[j].High.Y + mesh.Slack)
                {
                    Pair(mesh, Math.Max(boxes[i].Number, boxes[j].Number), Math.Min(boxes[i].Number, boxes[j].Number));
                }
            }
        }
    }

    private static void Pair(Triangulation mesh, int later, int earlier)
    {
        if (
            !Separates(mesh.Shapes[later], mesh.Shapes[earlier], mesh.Slack)
            && !Separates(mesh.Shapes[earlier], mesh.Shapes[later], mesh.Slack)
        )
        {
            throw new ArgumentException($"triangles[{later}] overlaps triangles[{earlier}].");
        }

        RefuseStrayVertex(mesh, later, earlier);
        RefuseStrayVertex(mesh, earlier, later);
    }

    /// <summary>Whether the other triangle is wholly beyond one side of the first.</summary>
    private static bool Separates(Triangle first, Triangle other, double slack)
    {
        for (int corner = 0; corner < 3; corner++)
        {
            if (
                first.Depth(corner, other.A) <= slack
                && first.Depth(corner, other.B) <= slack
                && first.Depth(corner, other.C) <= slack
            )
            {
                return true;
            }
        }

        return false;
    }

    private static void RefuseStrayVertex(Triangulation mesh, int owner, int neighbour)
    {
        for (int corner = 0; corner < 3; corner++)
        {
            int vertex = mesh.Vertex(owner, corner);
            Point2 point = mesh.Shapes[owner][corner];
            if (
                !mesh.Triangles.Span.Slice(3 * neighbour, 3).Contains(vertex)
                && mesh.Shapes[neighbour].Contains(point, mesh.Slack)
            )
            {
                throw new ArgumentException(
                    $"Vertex {vertex} of triangles[{owner}], at {point}, "
                        + $"touches triangles[{neighbour}] without being one of its "
                        + "vertices; triangles must share their vertices and meet edge to edge."
                );
            }
        }
    }
}
