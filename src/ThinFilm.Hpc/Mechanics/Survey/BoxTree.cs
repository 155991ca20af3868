namespace ThinFilm.Hpc.Mechanics.Survey;

/// <summary>A rectangle with sides along the axes.</summary>
internal readonly record struct Bounds(double Left, double Right, double Bottom, double Top)
{
    public static Bounds Around(Spot at, double margin = 0) =>
        new(at.X - margin, at.X + margin, at.Y - margin, at.Y + margin);

    public Bounds With(Bounds other) =>
        new(
            Math.Min(Left, other.Left),
            Math.Max(Right, other.Right),
            Math.Min(Bottom, other.Bottom),
            Math.Max(Top, other.Top)
        );

    public bool Meets(Bounds other) =>
        Left <= other.Right && other.Left <= Right && Bottom <= other.Top && other.Bottom <= Top;
}

/// <summary>Finds the boxes that meet a given one. Unlike a grid, it stays fast however a mesh is graded.</summary>
internal sealed class BoxTree
{
    private readonly int[] order;

    /// <summary>What each branch covers. The halves of branch k are 2k and 2k + 1.</summary>
    private readonly Bounds[] covers;

    public BoxTree(Bounds[] boxes)
    {
        order = [.. Enumerable.Range(0, boxes.Length)];
        covers = new Bounds[4 * boxes.Length];
        if (boxes.Length > 0)
        {
            Split(boxes, new double[boxes.Length], 1, 0, boxes.Length);
        }
    }

    /// <summary>Replaces what a list holds with the numbers of the boxes that meet this one.</summary>
    public void Find(Bounds box, List<int> found)
    {
        found.Clear();
        if (order.Length > 0)
        {
            Search(box, found, 1, 0, order.Length);
        }
    }

    private void Split(Bounds[] boxes, double[] keys, int branch, int start, int count)
    {
        var cover = boxes[order[start]];
        for (int k = start + 1; k < start + count; k++)
        {
            cover = cover.With(boxes[order[k]]);
        }

        covers[branch] = cover;
        if (count == 1)
        {
            return;
        }

        bool isWide = cover.Right - cover.Left > cover.Top - cover.Bottom;
        for (int k = start; k < start + count; k++)
        {
            var box = boxes[order[k]];
            keys[k] = isWide ? box.Left + box.Right : box.Bottom + box.Top;
        }

        Array.Sort(keys, order, start, count);
        int half = count / 2;
        Split(boxes, keys, 2 * branch, start, half);
        Split(boxes, keys, (2 * branch) + 1, start + half, count - half);
    }

    private void Search(in Bounds box, List<int> found, int branch, int start, int count)
    {
        if (!covers[branch].Meets(box))
        {
            return;
        }

        if (count == 1)
        {
            found.Add(order[start]);
            return;
        }

        int half = count / 2;
        Search(box, found, 2 * branch, start, half);
        Search(box, found, (2 * branch) + 1, start + half, count - half);
    }
}
