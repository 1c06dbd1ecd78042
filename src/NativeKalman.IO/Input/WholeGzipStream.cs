using System.IO.Compression;

namespace NativeKalman.IO.Input;

/// <summary>
/// Unpacks gzip, and refuses what <see cref="GZipStream"/> ends in silence: a member that is cut short, and anything
/// but zeros after a member.
/// </summary>
/// <remarks>
/// The decoder stops at the first byte after a whole member that starts no other. It is given one zero beyond the
/// input, and the zeros at the end of each read one at a time. So the input is whole if the decoder stops on a lone
/// zero, and only zeros follow.
/// </remarks>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly Feed feed;
    private readonly GZipStream decoder;
    private readonly Origin origin;

    public WholeGzipStream(Stream packed, Origin origin)
    {
        feed = new Feed(packed);
        decoder = new GZipStream(feed, CompressionMode.Decompress);
        this.origin = origin;
    }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            int count = decoder.Read(buffer);
            bool isSound = count > 0 ? !feed.IsPastEnd : buffer.IsEmpty || feed.IsAtPadding();
            return isSound ? count : throw new InvalidDataException();
        }
        catch (InvalidDataException)
        {
            throw origin.Error("the gzip data are damaged or cut short; copy or compress the file again.");
        }
    }

    protected override void Dispose(bool disposing)
    {
        decoder.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Feed(Stream packed) : ForwardStream
    {
        private int heldZeros;
        private bool gaveLoneZero;

        public bool IsPastEnd { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (heldZeros == 0)
            {
                int count = IsPastEnd ? throw new InvalidDataException() : packed.Read(buffer);
                int given = buffer[..count].TrimEnd((byte)0).Length;
                IsPastEnd = count == 0;
                heldZeros = IsPastEnd ? 1 : count - given;
                if (given > 0)
                {
                    gaveLoneZero = false;
                    return given;
                }
            }

            heldZeros--;
            gaveLoneZero = true;
            buffer[0] = 0;
            return 1;
        }

        public bool IsAtPadding()
        {
            Span<byte> rest = stackalloc byte[512];
            for (int count; gaveLoneZero && !IsPastEnd && (count = packed.Read(rest)) > 0; )
            {
                gaveLoneZero = !rest[..count].ContainsAnyExcept((byte)0);
            }

            return gaveLoneZero;
        }
    }
}
