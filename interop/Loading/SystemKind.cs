namespace NativeKalman.Interop;

/// <summary>The systems, which differ in how they name, place and load libraries.</summary>
internal enum SystemKind
{
    Linux,
    Windows,
    MacOS,
}
