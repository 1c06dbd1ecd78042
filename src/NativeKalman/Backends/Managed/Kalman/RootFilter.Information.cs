using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

internal sealed unsafe partial class RootFilter
{
    /// <summary>The log-likelihood that has been tallied but not reported.</summary>
    private double owed;

    /// <summary>Makes white the diffuse coordinates that the information sees. False if some are weak.</summary>
    private bool SettleInformation()
    {
        if (!gathered.Solve())
        {
            return false;
        }

        gathered.Apply(s.A, ref of);
        gathered.Push(of);
        WidenScale();
        Pay();
        (owed, gathered.Count) = (0, 0);
        return true;
    }

    /// <summary>
    /// Writes the state given the information. While that is weak, what depends on it is undetermined.
    /// </summary>
    private void WriteState(nkal_moments* to, int t)
    {
        if (gathered.Count == 0 || !MomentWriter.IsWanted(to) || !gathered.Solve())
        {
            room.Write(to, t, s.A, of);
            return;
        }

        var given = new Factor(room.Later, of.Ld, of.Width, of.Diffuse);
        CopyMatrix(of.Width, s.M, of.X, of.Ld, given.X, given.Ld);
        Copy(s.M, s.A, s.Smoothed);
        gathered.Apply(s.Smoothed, ref given);
        room.Write(to, t, s.Smoothed, given);
    }

    /// <summary>Makes the tally that of the values so far, or holds it back while the information is weak.</summary>
    private void Account()
    {
        if (gathered.Solve())
        {
            Pay();
            return;
        }

        double settled = s.Tally.Settled;
        owed += s.Tally.Settle();
        s.Tally.Settled = settled;
        s.Segment.held++;
    }

    /// <summary>Adds to the tally what is owed, with what the solved information adds to it.</summary>
    private void Pay()
    {
        s.Tally.Sum -= 2 * (owed + gathered.LogLikelihood);
        owed = -gathered.LogLikelihood;
    }
}
