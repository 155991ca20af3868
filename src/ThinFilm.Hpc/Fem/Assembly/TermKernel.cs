using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>Takes one term from the primitives of a point table to its own variables, and its derivatives back by the chain rule.</summary>
internal abstract class TermKernel<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Returns the term's integral over each cell, and adds to the table's forces.</summary>
    public abstract T Evaluate(int batch, double load);

    /// <summary>Adds to the table's stiffness.</summary>
    public abstract void Hessian(int batch, double load);

    /// <summary>The integral over each cell of the derivative by one variable, in the batch last evaluated.</summary>
    public abstract T GradientIntegral(int batch, int variable);
}

[SkipLocalsInit]
internal sealed unsafe class TermKernel<TDensity, TElement, T> : TermKernel<T>
    where TDensity : struct, IDensity
    where TElement : struct, IElement
    where T : unmanaged, ILanes<T>
{
    private readonly TDensity density;
    private readonly int count;
    private readonly T[] factors;
    private readonly T* bodyWeights;
    private readonly Source[] sources;
    private readonly Link[] toForces;
    private readonly Link[] toStiffness;

    /// <summary>Whether its one variable is a primitive as it stands. Most terms are so, and need no chain rule.</summary>
    private readonly bool isPlain;

    // These have a row for each point.
    private readonly AlignedLanes<T> variables;
    private readonly AlignedLanes<T> derivatives;
    private readonly AlignedLanes<T> weights = new(TElement.Points);

    /// <param name="table">Must outlive the kernel.</param>
    /// <param name="factors">The term's factor in each cell, batch by batch.</param>
    public TermKernel(TDensity density, PointTable<T> table, T[] factors)
    {
        this.density = density;
        this.factors = factors;
        var declared = density.Variables;
        count = declared.Length;
        bodyWeights = table.Weights;
        variables = new(TElement.Points * count);
        derivatives = new(TElement.Points * count * count);
        isPlain = declared is [{ Summands: [{ Factor: 1 }], PerLoad: 0, Constant: 0 }];

        var summands = declared
            .SelectMany(
                (variable, own) =>
                    variable.Summands.Select(
                        (summand, k) =>
                            (Own: own, IsFirst: k == 0, Primitive: table.PrimitiveOf(summand), summand.Factor)
                    )
            )
            .ToList();
        sources =
        [
            .. summands.Select(summand => new Source(
                new Link(variables.Start + summand.Own, table.Values(summand.Primitive), summand.Factor),
                summand.IsFirst ? declared[summand.Own] : null
            )),
        ];
        toForces =
        [
            .. summands.Select(summand => new Link(
                derivatives.Start + summand.Own,
                table.Forces(summand.Primitive),
                summand.Factor
            )),
        ];
        toStiffness =
        [
            .. from row in summands
            from column in summands
            where row.Primitive.Component <= column.Primitive.Component
            let entry = (Math.Min(row.Own, column.Own) * count) + Math.Max(row.Own, column.Own)
            select new Link(
                derivatives.Start + entry,
                table.Stiffness(row.Primitive, column.Primitive),
                row.Factor * column.Factor
            ),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override T Evaluate(int batch, double load) => isPlain ? EvaluatePlain(batch) : EvaluateByChain(batch, load);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Hessian(int batch, double load)
    {
        if (isPlain)
        {
            HessianPlain(batch);
        }
        else
        {
            HessianByChain(batch, load);
        }
    }

    public override T GradientIntegral(int batch, int variable)
    {
        T integral = 0.0;
        for (int q = 0; q < TElement.Points; q++)
        {
            integral += bodyWeights[q] * derivatives.Start[(q * count) + variable];
        }

        return factors[batch] * integral;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T EvaluatePlain(int batch)
    {
        T factor = factors[batch];
        T integral = 0.0;
        T* body = bodyWeights;
        T* values = sources[0].Link.Shared;
        T* slopes = derivatives.Start;
        T* forces = toForces[0].Shared;
        for (nint q = 0; q < TElement.Points; q++)
        {
            T weight = factor * body[q];
            integral = T.MultiplyAdd(weight, density.Value<T>(new(values + q, 1), new(slopes + q, 1)), integral);
            forces[q] = T.MultiplyAdd(weight, slopes[q], forces[q]);
        }

        return integral;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void HessianPlain(int batch)
    {
        T factor = factors[batch];
        T* body = bodyWeights;
        T* values = sources[0].Link.Shared;
        T* curvature = derivatives.Start;
        T* stiffness = toStiffness[0].Shared;
        for (nint q = 0; q < TElement.Points; q++)
        {
            density.Hessian<T>(new(values + q, 1), new(curvature, 1));
            stiffness[q] = T.MultiplyAdd(factor * body[q], *curvature, stiffness[q]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private T EvaluateByChain(int batch, double load)
    {
        Prepare(batch, load);
        int size = count;
        T integral = 0.0;
        T* weight = weights.Start;
        T* own = variables.Start;
        T* gradient = derivatives.Start;
        for (int q = 0; q < TElement.Points; q++, own += size, gradient += size)
        {
            integral = T.MultiplyAdd(*weight++, density.Value<T>(new(own, size), new(gradient, size)), integral);
        }

        AddWeighted(toForces, size);
        return integral;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void HessianByChain(int batch, double load)
    {
        Prepare(batch, load);
        int size = count;
        T* own = variables.Start;
        T* hessian = derivatives.Start;
        for (int q = 0; q < TElement.Points; q++, own += size, hessian += size * size)
        {
            density.Hessian<T>(new(own, size), new(hessian, size * size));
        }

        AddWeighted(toStiffness, size * size);
    }

    /// <summary>Sets the weight and the variables of each point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prepare(int batch, double load)
    {
        T factor = factors[batch];
        T* weight = weights.Start;
        T* body = bodyWeights;
        for (int q = 0; q < TElement.Points; q++)
        {
            weight[q] = factor * body[q];
        }

        nint stride = count * sizeof(T);
        foreach (ref readonly var source in sources.AsSpan())
        {
            T multiple = source.Link.Factor;
            T* primitive = source.Link.Shared;
            byte* own = (byte*)source.Link.Own;
            if (source.Begins is { } variable)
            {
                T given = (variable.PerLoad * load) + variable.Constant;
                for (int q = 0; q < TElement.Points; q++)
                {
                    *(T*)(own + (q * stride)) = T.MultiplyAdd(multiple, primitive[q], given);
                }

                continue;
            }

            for (int q = 0; q < TElement.Points; q++)
            {
                *(T*)(own + (q * stride)) = T.MultiplyAdd(multiple, primitive[q], *(T*)(own + (q * stride)));
            }
        }
    }

    /// <param name="perPoint">How many derivatives each point has.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddWeighted(Link[] links, int perPoint)
    {
        T* weight = weights.Start;
        nint stride = perPoint * sizeof(T);
        foreach (ref readonly var link in links.AsSpan())
        {
            T multiple = link.Factor;
            T* row = link.Shared;
            byte* own = (byte*)link.Own;
            for (int q = 0; q < TElement.Points; q++)
            {
                row[q] = T.MultiplyAdd(multiple * weight[q], *(T*)(own + (q * stride)), row[q]);
            }
        }
    }

    /// <summary>One link of the chain rule, between the first point's place among the term's own numbers and a row of the table.</summary>
    private readonly struct Link(T* own, T* shared, double factor)
    {
        public readonly T* Own = own;
        public readonly T* Shared = shared;
        public readonly double Factor = factor;
    }

    /// <summary>A summand of a variable. The first of each begins it, with the part that is given.</summary>
    private readonly struct Source(Link link, Variable? begins)
    {
        public readonly Link Link = link;
        public readonly Variable? Begins = begins;
    }
}
