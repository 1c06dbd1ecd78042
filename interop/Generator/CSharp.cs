using ClangSharp;
using ClangSharp.Interop;
using static ClangSharp.Interop.CXTypeKind;

namespace NativeKalman.Generator;

/// <summary>The C# spelling of C's types and names. Only blittable types of a fixed width have one.</summary>
internal static class CSharp
{
    private static readonly HashSet<string> Keywords =
    [
        .. """
            abstract as base bool byte catch checked class decimal delegate event explicit false finally fixed foreach
            implicit in interface internal is lock namespace new null object operator out override params private
            protected public readonly ref sbyte sealed stackalloc string this throw true try typeof uint ulong
            unchecked unsafe ushort using virtual
            """.Split(' ', '\n'),
    ];

    private static readonly Dictionary<string, string> FixedWidth = new()
    {
        ["int8_t"] = "sbyte",
        ["uint8_t"] = "byte",
        ["int16_t"] = "short",
        ["uint16_t"] = "ushort",
        ["int32_t"] = "int",
        ["uint32_t"] = "uint",
        ["int64_t"] = "long",
        ["uint64_t"] = "ulong",
        ["size_t"] = "nuint",
    };

    public static string Name(NamedDecl decl) => Keywords.Contains(decl.Name) ? "@" + decl.Name : decl.Name;

    public static string Type(CXType type) =>
        type.kind switch
        {
            CXType_Void => "void",
            CXType_Char_S or CXType_Char_U => "byte",
            CXType_Float => "float",
            CXType_Double => "double",
            CXType_Elaborated => Type(type.NamedType),
            CXType_Typedef => FixedWidth.GetValueOrDefault(type.TypedefName.ToString())
                ?? Type(type.Declaration.TypedefDeclUnderlyingType),
            CXType_Record or CXType_Enum => type.Declaration.Spelling.ToString(),
            CXType_Pointer when type.PointeeType.CanonicalType.kind == CXType_FunctionProto => Function(
                type.PointeeType
            ),
            CXType_Pointer => Type(type.PointeeType) + "*",
            _ => throw new InvalidDataException(
                $"'{type}' has no binding; use fixed-width integers, doubles and pointers."
            ),
        };

    private static string Function(CXType type)
    {
        var parameters = Enumerable.Range(0, type.NumArgTypes).Select(i => type.GetArgType((uint)i));
        return $"delegate* unmanaged[Cdecl]<{string.Join(", ", parameters.Append(type.ResultType).Select(Type))}>";
    }
}
