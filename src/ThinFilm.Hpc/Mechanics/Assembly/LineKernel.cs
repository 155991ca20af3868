using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>∫ ½ a(α) u′² + w(α) + ½ ℓ² α′² + (u − v)² / (2Λ²) + ½ ρ v′² on a linear or quadratic element.</summary>
internal readonly struct LineKernel(FilmModel model, LineShapes shapes) : IElementKernel
{
    private const int Length = CellMaterial.Size;
    private const int InverseLength = Length + 1;

    public int GeometrySize => InverseLength + 1;

    public void Describe(FilmMesh mesh, int cell, Span<double> geometry)
    {
        geometry[Length] = mesh.Measure(cell);
        geometry[InverseLength] = 1 / mesh.Measure(cell);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Integrals<T> Evaluate<T>(double load, ReadOnlySpan<T> geometry, ReadOnlySpan<T> coefficients, Span<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        int n = shapes.Nodes;
        bool compliant = model.IsCompliant;
        T perLength = geometry[InverseLength];
        T thickness = geometry[CellMaterial.Thickness];
        T damageCost = thickness * geometry[CellMaterial.Toughness];
        Integrals<T> total = default;
        for (int q = 0; q < n; q++)
        {
            T weight = shapes.Weights[q] * geometry[Length];
            var (u, uSlope) = Interpolate(q, coefficients[..n], perLength);
            var (damage, damageSlope) = Interpolate(q, coefficients.Slice(n, n), perLength);
            var (v, vSlope) = compliant ? Interpolate(q, coefficients.Slice(2 * n, n), perLength) : default;
            var law = LawLanes<T>.At(model, damage);
            T strain = load + model.ResidualStrain + uSlope;
            T substrateStrain = load + vSlope;
            T stress = thickness * law.A * strain;
            T substrateStress = model.Rho * substrateStrain;
            T shear = model.FoundationStiffness * (u - v);
            T damageForce = (0.5 * thickness * law.ASlope * strain * strain) + (damageCost * law.WSlope);
            T damageFlux = model.Ell * model.Ell * damageCost * damageSlope;

            total.Stored += 0.5 * weight * ((stress * strain) + (shear * (u - v)) + (substrateStress * substrateStrain));
            total.Dissipated += weight * ((damageCost * law.W) + (0.5 * damageFlux * damageSlope));
            total.Stress += weight * stress;
            total.DamageGradientSquared += weight * damageSlope * damageSlope;
            for (int a = 0; a < n; a++)
            {
                T test = weight * shapes.Values[(q * n) + a];
                T testSlope = shapes.Weights[q] * shapes.Slopes[(q * n) + a];
                gradient[a] += (stress * testSlope) + (shear * test);
                gradient[n + a] += (damageFlux * testSlope) + (damageForce * test);
                if (compliant)
                {
                    // The uniform stretch exerts no force between the held ends, and on a wafer its rounding would exceed the tolerance.
                    gradient[(2 * n) + a] += (model.Rho * vSlope * testSlope) - (shear * test);
                }
            }
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Hessian<T>(double load, ReadOnlySpan<T> geometry, ReadOnlySpan<T> coefficients, Span<T> hessian)
        where T : unmanaged, ILanes<T>
    {
        int n = shapes.Nodes;
        int size = coefficients.Length;
        bool compliant = model.IsCompliant;
        T perLength = geometry[InverseLength];
        T thickness = geometry[CellMaterial.Thickness];
        T damageCost = thickness * geometry[CellMaterial.Toughness];
        hessian.Clear();
        for (int q = 0; q < n; q++)
        {
            T weight = shapes.Weights[q] * geometry[Length];
            T slopesWeight = shapes.Weights[q] * perLength;
            T strain = load + model.ResidualStrain + Interpolate(q, coefficients[..n], perLength).Slope;
            var law = LawLanes<T>.At(model, Interpolate(q, coefficients.Slice(n, n), perLength).Value);
            T film = slopesWeight * thickness * law.A;
            T substrate = slopesWeight * model.Rho;
            T foundation = weight * model.FoundationStiffness;
            T coupling = shapes.Weights[q] * thickness * law.ASlope * strain;
            T damageLocal = weight * ((0.5 * thickness * law.ACurvature * strain * strain) + (damageCost * law.WCurvature));
            T damageDiffusion = slopesWeight * damageCost * (model.Ell * model.Ell);
            for (int a = 0; a < n; a++)
            {
                for (int b = 0; b < n; b++)
                {
                    hessian[(a * size) + n + b] += coupling * (shapes.Slopes[(q * n) + a] * shapes.Values[(q * n) + b]);
                    T values = shapes.Values[(q * n) + a] * shapes.Values[(q * n) + b];
                    T slopes = shapes.Slopes[(q * n) + a] * shapes.Slopes[(q * n) + b];
                    hessian[(a * size) + b] += (film * slopes) + (foundation * values);
                    hessian[((n + a) * size) + n + b] += (damageDiffusion * slopes) + (damageLocal * values);
                    if (compliant)
                    {
                        hessian[(a * size) + (2 * n) + b] -= foundation * values;
                        hessian[(((2 * n) + a) * size) + (2 * n) + b] += (substrate * slopes) + (foundation * values);
                    }
                }
            }
        }
    }

    // Differences from the first node give a uniform field a slope of exactly zero.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (T Value, T Slope) Interpolate<T>(int q, ReadOnlySpan<T> field, T perLength)
        where T : unmanaged, ILanes<T>
    {
        T value = field[0];
        T slope = default;
        for (int a = 1; a < field.Length; a++)
        {
            T rise = field[a] - field[0];
            value += shapes.Values[(q * field.Length) + a] * rise;
            slope += shapes.Slopes[(q * field.Length) + a] * rise;
        }

        return (value, slope * perLength);
    }
}
