using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>The entries of a sparse T and of its transpose, row after row, listed when they are first needed.</summary>
internal sealed unsafe class SparseRows
{
    private readonly Matrix[] matrices = new Matrix[2];
    private nkal_system* system;

    public bool IsUsed => system->transition_nonzeros > 0;

    public void Carve(nkal_system* described, ref Arena arena)
    {
        system = described;
        for (int i = 0; IsUsed && i < matrices.Length; i++)
        {
            matrices[i] = new Matrix
            {
                Entry = -1,
                Order = system->states,
                Start = (int*)arena.Take(system->states + 1),
                Index = (int*)arena.Take(system->transition_nonzeros),
                Value = arena.Take(system->transition_nonzeros),
            };
        }
    }

    /// <summary>T or T' of a table entry. It lasts until that of another entry is asked for.</summary>
    public ref readonly Matrix Of(int entry, bool transpose)
    {
        ref Matrix matrix = ref matrices[transpose ? 1 : 0];
        if (matrix.Entry != entry)
        {
            List(entry, transpose, ref matrix);
        }

        return ref matrix;
    }

    private void List(int entry, bool transpose, ref Matrix matrix)
    {
        (int m, int size, int count) = (system->states, system->transition_block, 0);
        (int along, int down) = transpose ? (1, size) : (size, 1);
        for (int i = 0; i < m; i++)
        {
            int top = i - (i % size);
            double* row = system->transitions + (((entry * m) + top) * size) + ((i - top) * down);
            matrix.Start[i] = count;
            for (int j = top; j < Math.Min(top + size, m); j++, row += along)
            {
                if (*row != 0)
                {
                    matrix.Index[count] = j;
                    matrix.Value[count++] = *row;
                }
            }
        }

        matrix.Start[m] = count;
        matrix.Entry = entry;
    }

    /// <summary>A matrix M in compressed rows.</summary>
    internal struct Matrix
    {
        public int Entry,
            Order;

        public int* Start,
            Index;

        public double* Value;

        /// <summary>y = M x.</summary>
        public readonly void Times(double* x, double* y)
        {
            for (int i = 0; i < Order; i++)
            {
                double sum = 0;
                for (int k = Start[i]; k < Start[i + 1]; k++)
                {
                    sum += Value[k] * x[Index[k]];
                }

                y[i] = sum;
            }
        }

        /// <summary>B = A M'. They have the same leading dimension, and must not overlap.</summary>
        public readonly void Combine(int rows, double* a, nint ld, double* b)
        {
            for (int j = 0; j < Order; j++, b += ld)
            {
                (int first, int end) = (Start[j], Start[j + 1]);
                if (first == end)
                {
                    Clear(rows, b);
                    continue;
                }

                SetScaled(rows, Value[first], a + (Index[first] * ld), b);
                for (int k = first + 1; k < end; k++)
                {
                    AddScaled(rows, Value[k], a + (Index[k] * ld), b);
                }
            }
        }
    }
}
