namespace NativeKalman;

/// <summary>An immutable model of any of the library's kinds.</summary>
public interface IModel
{
    /// <summary>The name of its kind in a model file, such as "ou".</summary>
    string Kind { get; }
}
