using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace NativeKalman.Tests.Backends;

/// <summary>
/// Math.NET's arithmetic on matrices and vectors goes to its global provider, whose first use probes for MKL. So the
/// library uses those types only as storage. <see cref="SmallThreadTests"/> watches the providers at run time too.
/// </summary>
public sealed partial class MathNetIsolationTests
{
    [Fact]
    public void TheLibrary_CallsNothingThatReachesAGlobalProvider()
    {
        using var file = new PEReader(File.OpenRead(typeof(Backend).Assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        string[] calls = [.. metadata.MemberReferences.Select(member => Describe(metadata, member)).Distinct().Order()];
        Assert.Contains("MathNet.Numerics.LinearAlgebra.Matrix`1.get_RowCount", calls);
        string[] risky = Array.FindAll(calls, call => Risky().IsMatch(call) && !Storage().IsMatch(call));
        Assert.True(risky.Length == 0, $"Use the backend's kernels in place of:\n{string.Join('\n', risky)}");
    }

    private static string Describe(MetadataReader metadata, MemberReferenceHandle handle)
    {
        MemberReference member = metadata.GetMemberReference(handle);
        EntityHandle parent = member.Parent;
        if (parent.Kind == HandleKind.TypeSpecification)
        {
            // An instance of a generic type: a mark, "class" or "struct", and then the type.
            BlobReader signature = metadata.GetBlobReader(
                metadata.GetTypeSpecification((TypeSpecificationHandle)parent).Signature
            );
            if (signature.ReadSignatureTypeCode() == SignatureTypeCode.GenericTypeInstance)
            {
                signature.ReadSignatureTypeCode();
                parent = signature.ReadTypeHandle();
            }
        }

        if (parent.Kind != HandleKind.TypeReference)
        {
            return "";
        }

        TypeReference type = metadata.GetTypeReference((TypeReferenceHandle)parent);
        return string.Join('.', new[] { type.Namespace, type.Name, member.Name }.Select(metadata.GetString));
    }

    [GeneratedRegex(
        @"^MathNet\.Numerics\.(LinearAlgebra|LinearRegression|Optimization|IntegralTransforms|Differentiation"
            + @"|OdeSolvers|Fit\.|Control\.|Polynomial\.|FindMinimum\.|Statistics\.Correlation|Providers\..*Control\.)"
    )]
    private static partial Regex Risky();

    /// <summary>Members that only make, copy, read or write entries.</summary>
    [GeneratedRegex(
        @"LinearAlgebra\..*\.(\.ctor|Build|[gs]et_\w+|At|Create\w*|Dense\w*|Of\w+|To\w*Arrays?|As\w*Array|Clone|CopyTo"
            + @"|Enumerate\w*|Map\w*|Clear\w*|Set\w+|Row|Column|Diagonal|SubMatrix|SubVector|Transpose|Exists|ForAll"
            + @"|Append|Stack|DiagonalStack|Resize)$"
    )]
    private static partial Regex Storage();
}
