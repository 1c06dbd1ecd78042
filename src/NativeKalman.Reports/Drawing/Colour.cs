namespace NativeKalman.Reports;

/// <summary>A colour in sRGB.</summary>
internal readonly record struct Colour(byte Red, byte Green, byte Blue)
{
    /// <summary>Whether white text reads better on it than black, by the luma of ITU-R BT.709.</summary>
    public bool IsDark => (0.2126 * Red) + (0.7152 * Green) + (0.0722 * Blue) < 128;

    /// <summary>From text such as #1668b0.</summary>
    public static Colour Parse(string css)
    {
        byte[] parts = Convert.FromHexString(css.AsSpan(1));
        return new Colour(parts[0], parts[1], parts[2]);
    }

    /// <summary>The colour a share of the way to another.</summary>
    public Colour Towards(Colour other, double share)
    {
        byte Mix(byte from, byte to) => (byte)Math.Round(double.Lerp(from, to, share));
        return new Colour(Mix(Red, other.Red), Mix(Green, other.Green), Mix(Blue, other.Blue));
    }

    public override string ToString() => $"#{Red:x2}{Green:x2}{Blue:x2}";
}
