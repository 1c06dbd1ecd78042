using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace System;

[Microsoft.CodeAnalysis.Embedded]
internal static class VectorAdditions
{
    extension(Vector128)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<double> IsNaN(Vector128<double> x) => ~Vector128.Equals(x, x);
    }

    extension(Vector)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Create(double value) => new(value);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Create(ReadOnlySpan<double> values) => new(values);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> IsNaN(Vector<double> x) => ~Vector.Equals<double>(x, x);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> MultiplyAddEstimate(Vector<double> x, Vector<double> y, Vector<double> z) =>
            Fma.IsSupported && Vector<double>.Count == 4
                ? Fma.MultiplyAdd(x.AsVector256(), y.AsVector256(), z.AsVector256()).AsVector()
            : AdvSimd.Arm64.IsSupported
                ? AdvSimd.Arm64.FusedMultiplyAdd(z.AsVector128(), x.AsVector128(), y.AsVector128()).AsVector()
            : (x * y) + z;
    }
}
