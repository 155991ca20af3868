using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Stability;

/// <summary>Patches of a partition that do not touch, so that one factorisation and one solve serve them all.</summary>
/// <param name="PatchOf">The patch of each unknown, or −1.</param>
/// <param name="Free">The free unknowns that are in a patch.</param>
/// <param name="Matrix">Each patch's matrix, with nothing between them.</param>
internal sealed record Sheet(int Patches, int[] PatchOf, bool[] Free, SparseMatrix Matrix);

/// <summary>
/// A grid over the body, cut into patches that overlap by half, each with a weight χ ≥ 0. With Ãᵢⱼ = Aᵢⱼ / Σ χᵢχⱼ,
/// zᵀAz = Σ (χz)ᵀÃ(χz) exactly, and χz is in the cone if z is. So A is positive on the cone if Ã is so on every patch.
/// This is the IMS localisation formula; the weights cost a stiffness that falls with the square of their width.
/// </summary>
internal sealed class Partition
{
    private const int LargestGrid = 1 << 22;

    private readonly Pencil pencil;
    private readonly Axis[] axes;

    private Partition(Pencil pencil, Axis[] axes) => (this.pencil, this.axes) = (pencil, axes);

    public bool IsWhole => axes.All(axis => axis.Patches == 1);

    /// <summary>The nodes of the grid in one patch.</summary>
    public int Hats => axes.Aggregate(1, (product, axis) => product * axis.Nodes);

    /// <summary>Null if the grid would be too large to list.</summary>
    /// <param name="mostHats">In one patch; null makes the whole body one.</param>
    public static Partition? Of(Pencil pencil, double spacing, int? mostHats)
    {
        double[] wanted = Array.ConvertAll(pencil.Box, range =>
            Math.Max(1, Math.Ceiling((range.High - range.Low) / spacing))
        );
        if (!(wanted.Aggregate(1.0, (product, cells) => product * (cells + 1)) <= LargestGrid))
        {
            return null;
        }

        int half = mostHats is int most ? most / 2 : (int)wanted.Max();
        while (
            half > 1 && wanted.Aggregate(1.0, (product, cells) => product * (Math.Min(cells, 2 * half) + 1)) > mostHats
        )
        {
            half--;
        }

        return new Partition(pencil, [.. wanted.Select((cells, axis) => new Axis(pencil, axis, (int)cells, half))]);
    }

    /// <summary>Collective. Null if two coupled unknowns share no patch, as where a cell is wider than the overlap.</summary>
    public IEnumerable<Sheet>? Sheets(MatrixSum matrix)
    {
        var pattern = matrix.Matrix.Pattern;
        double[] localized = new double[matrix.Matrix.Values.Length];
        Vectors.AddScaled(matrix.Matrix.Values, -matrix.Shift, (matrix.Mass ?? matrix.Matrix).Values, localized);
        bool isCovered = true;
        for (int row = 0; !IsWhole && row < pattern.Layout.Owned; row++)
        {
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                double overlap = 1;
                foreach (var axis in axes)
                {
                    overlap *= axis.Overlap(row, pattern.Columns[k]);
                }

                isCovered &= overlap > 0;
                localized[k] /= overlap;
            }
        }

        var colours = Enumerable
            .Range(0, 1 << axes.Length)
            .Where(colour => axes.Index().All(axis => ((colour >> axis.Index) & 1) < axis.Item.Patches));
        return pattern.Layout.Ranks.Any(!isCovered) ? null : colours.Select(colour => SheetOf(colour, localized));
    }

    /// <summary>A corner of the grid's cell around an unknown: its number within a patch, and the height of its hat there.</summary>
    public (int Hat, double Height) Hat(int patch, int unknown, int corner)
    {
        (int hat, double height) = (0, 1);
        for (int k = axes.Length - 1; k >= 0; k--)
        {
            var axis = axes[k];
            int node = Math.Min((int)axis.Position[unknown], axis.Cells - 1) + ((corner >> k) & 1);
            hat = (hat * axis.Nodes) + node - (patch % axis.Patches * axis.Half);
            height *= 1 - Math.Abs(axis.Position[unknown] - node);
            patch /= axis.Patches;
        }

        return (hat, height);
    }

    private Sheet SheetOf(int colour, double[] localized)
    {
        var pattern = pencil.Hessian.Pattern;
        int[] patchOf = new int[pattern.Layout.Extended];
        foreach (var (k, axis) in axes.Index())
        {
            for (int i = 0; i < patchOf.Length; i++)
            {
                int along = axis.PatchOf(i, parity: (colour >> k) & 1);
                patchOf[i] = along < 0 || patchOf[i] < 0 ? -1 : (patchOf[i] * axis.Patches) + along;
            }
        }

        var matrix = new SparseMatrix(pattern);
        for (int row = 0; row < pattern.Layout.Owned; row++)
        {
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                matrix.Edit()[k] = patchOf[row] == patchOf[pattern.Columns[k]] ? localized[k] : 0;
            }
        }

        bool[] free = [.. pencil.Free.Select((isFree, i) => isFree && patchOf[i] >= 0)];
        return new Sheet(axes.Aggregate(1, (product, axis) => product * axis.Patches), patchOf, free, matrix);
    }

    /// <summary>
    /// Patch k spans two halves, from node k × Half of the grid. Its weight rises as a sine over the first and falls over
    /// the second, but stays 1 towards an end of the body.
    /// </summary>
    private sealed class Axis
    {
        /// <summary>For each unknown and ghost: the first patch that it is in, and its weights in that one and the next.</summary>
        private readonly (int Patch, double Falling, double Rising)[] weights;

        public Axis(Pencil pencil, int axis, int leastCells, int widestHalf)
        {
            int halves = (leastCells + widestHalf - 1) / widestHalf;
            Patches = Math.Max(1, halves - 1);
            Half = (leastCells + halves - 1) / halves;
            Cells = Patches == 1 ? leastCells : halves * Half;
            Nodes = 1 + (Patches == 1 ? Cells : 2 * Half);
            (double low, double high) = pencil.Box[axis];
            double[] coordinates = pencil.Layout.Extend(pencil.Workspace.Energy.Coordinates[axis]).ToArray();
            Position = Array.ConvertAll(coordinates, at => Cells * (at - low) / (high - low));
            weights = Array.ConvertAll(Position, position =>
            {
                double phase = Math.Clamp((position / Half) - 1, 0, Patches - 1);
                (double rising, double falling) = double.SinCosPi((phase - (int)phase) / 2);
                return ((int)phase, falling, rising);
            });
        }

        public int Patches { get; }

        public int Half { get; }

        public int Cells { get; }

        /// <summary>Of the grid, in one patch.</summary>
        public int Nodes { get; }

        /// <summary>Of each unknown, in cells of the grid.</summary>
        public double[] Position { get; }

        public int PatchOf(int unknown, int parity) =>
            weights[unknown] switch
            {
                var (patch, _, _) when patch % 2 == parity => patch,
                var (patch, _, rising) when rising > 0 => patch + 1,
                _ => -1,
            };

        /// <summary>The sum over the patches of the product of two unknowns' weights.</summary>
        public double Overlap(int i, int j)
        {
            var (a, b) = (weights[i], weights[j]);
            return (b.Patch - a.Patch) switch
            {
                0 => (a.Falling * b.Falling) + (a.Rising * b.Rising),
                1 => a.Rising * b.Falling,
                -1 => a.Falling * b.Rising,
                _ => 0,
            };
        }
    }
}
