// This folder is compiled only for .NET 8, and stands in for what later releases added.
global using Lock = object;

namespace Microsoft.CodeAnalysis;

/// <summary>The compiler hides a type with this mark from other assemblies, which have copies of their own.</summary>
[AttributeUsage(AttributeTargets.All)]
internal sealed class EmbeddedAttribute : Attribute;
