using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>
/// ∫ ½ a(α) σ(u):e(u) + w(α) + ½ ℓ² |∇α|² + |u − v|² / (2Λ²) + ½ ρ σ(v):e(v) on a linear triangle, in plane stress.
/// Its three quadrature points lie halfway from the centre to the nodes, and integrate the standard laws exactly.
/// </summary>
internal readonly struct TriangleKernel(FilmModel model) : IElementKernel
{
    // Places in the geometry, which starts with the cell's material.
    private const int Area = CellMaterial.Size;
    private const int SlopesX = Area + 1;
    private const int SlopesY = Area + 4;

    // Places among the coefficients; each displacement has three x values, then three y values.
    private const int Film = 0;
    private const int Damage = 6;
    private const int Substrate = 9;

    private readonly double normal = 1 / (1 - (model.Poisson * model.Poisson));
    private readonly double cross = model.Poisson / (1 - (model.Poisson * model.Poisson));
    private readonly double shear = 0.5 / (1 + model.Poisson);

    public int GeometrySize => SlopesY + 3;

    public void Describe(FilmMesh mesh, int cell, Span<double> geometry)
    {
        double twiceArea = 2 * mesh.Whole.SignedMeasure(mesh.CellNumbers[cell]);
        geometry[Area] = mesh.Measure(cell);
        for (int a = 0; a < 3; a++)
        {
            var next = mesh.Point(mesh.Cell(cell)[(a + 1) % 3]);
            var last = mesh.Point(mesh.Cell(cell)[(a + 2) % 3]);
            geometry[SlopesX + a] = (next[1] - last[1]) / twiceArea;
            geometry[SlopesY + a] = (last[0] - next[0]) / twiceArea;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Integrals<T> Evaluate<T>(double load, ReadOnlySpan<T> geometry, ReadOnlySpan<T> coefficients, Span<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        T filmVolume = geometry[Area] * geometry[CellMaterial.Thickness];
        T damageCost = filmVolume * geometry[CellMaterial.Toughness];
        var stress = StressOf(load, model.ResidualStrain, geometry, coefficients[Film..]);
        (T slopeX, T slopeY) = Slope(geometry, coefficients[Damage..]);
        T slopeSquared = (slopeX * slopeX) + (slopeY * slopeY);
        T diffusion = damageCost * (model.Ell * model.Ell);
        T stiffness = default;
        T dissipated = 0.5 * diffusion * slopeSquared;
        for (int q = 0; q < 3; q++)
        {
            var law = LawLanes<T>.At(model, AtPoint(q, coefficients[Damage..]));
            T force = (1.0 / 3) * ((filmVolume * law.ASlope * stress.Energy) + (damageCost * law.WSlope));
            stiffness += (1.0 / 3) * filmVolume * law.A;
            dissipated += (1.0 / 3) * damageCost * law.W;
            gradient[Damage + q] += diffusion * ((slopeX * geometry[SlopesX + q]) + (slopeY * geometry[SlopesY + q]));
            for (int a = 0; a < 3; a++)
            {
                gradient[Damage + a] += Shape(q, a) * force;
            }
        }

        T stored = (stiffness * stress.Energy) + AddFoundation(geometry[Area] * geometry[CellMaterial.Bond], coefficients, gradient);
        AddForces(stiffness, stress, geometry, gradient[Film..]);
        if (model.IsCompliant)
        {
            var substrate = StressOf(load, 0, geometry, coefficients[Substrate..]);
            stored += model.Rho * geometry[Area] * substrate.Energy;
            AddForces(model.Rho * geometry[Area], substrate, geometry, gradient[Substrate..]);
        }

        return new Integrals<T> { Stored = stored, Dissipated = dissipated, Stress = stiffness * stress.Xx, DamageGradientSquared = geometry[Area] * slopeSquared };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Hessian<T>(double load, ReadOnlySpan<T> geometry, ReadOnlySpan<T> coefficients, Span<T> hessian)
        where T : unmanaged, ILanes<T>
    {
        int size = coefficients.Length;
        T filmVolume = geometry[Area] * geometry[CellMaterial.Thickness];
        T damageCost = filmVolume * geometry[CellMaterial.Toughness];
        T diffusion = damageCost * (model.Ell * model.Ell);
        var stress = StressOf(load, model.ResidualStrain, geometry, coefficients[Film..]);
        T stiffness = default;
        hessian.Clear();
        for (int q = 0; q < 3; q++)
        {
            var law = LawLanes<T>.At(model, AtPoint(q, coefficients[Damage..]));
            T softening = (1.0 / 3) * filmVolume * law.ASlope;
            T local = (1.0 / 3) * ((filmVolume * law.ACurvature * stress.Energy) + (damageCost * law.WCurvature));
            stiffness += (1.0 / 3) * filmVolume * law.A;
            for (int a = 0; a < 3; a++)
            {
                (T x, T y) = (geometry[SlopesX + a], geometry[SlopesY + a]);
                (T forceX, T forceY) = (softening * ((stress.Xx * x) + (stress.Xy * y)), softening * ((stress.Xy * x) + (stress.Yy * y)));
                hessian[((Damage + a) * size) + Damage + q] += diffusion * ((x * geometry[SlopesX + q]) + (y * geometry[SlopesY + q]));
                for (int b = 0; b < 3; b++)
                {
                    hessian[((Film + a) * size) + Damage + b] += Shape(q, b) * forceX;
                    hessian[((Film + 3 + a) * size) + Damage + b] += Shape(q, b) * forceY;
                    hessian[((Damage + a) * size) + Damage + b] += Shape(q, a) * Shape(q, b) * local;
                }
            }
        }

        T foundation = model.FoundationStiffness / 12 * geometry[Area] * geometry[CellMaterial.Bond];
        WriteMembrane(stiffness, foundation, geometry, hessian[(Film * (size + 1))..], size);
        if (model.IsCompliant)
        {
            WriteMembrane(model.Rho * geometry[Area], foundation, geometry, hessian[(Substrate * (size + 1))..], size);
            for (int k = 0; k < 6; k++)
            {
                for (int b = k - (k % 3), end = b + 3; b < end; b++)
                {
                    hessian[((Film + k) * size) + Substrate + b] = (k == b ? -2 : -1) * foundation;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Shape(int q, int a) => q == a ? 2.0 / 3 : 1.0 / 6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T AtPoint<T>(int q, ReadOnlySpan<T> field)
        where T : unmanaged, ILanes<T> => field[0] + (Shape(q, 1) * (field[1] - field[0])) + (Shape(q, 2) * (field[2] - field[0]));

    // Differences from the first node give a uniform field a slope of exactly zero.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (T X, T Y) Slope<T>(ReadOnlySpan<T> geometry, ReadOnlySpan<T> field)
        where T : unmanaged, ILanes<T>
    {
        (T first, T second) = (field[1] - field[0], field[2] - field[0]);
        return ((geometry[SlopesX + 1] * first) + (geometry[SlopesX + 2] * second), (geometry[SlopesY + 1] * first) + (geometry[SlopesY + 2] * second));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddForces<T>(T stiffness, in Stress<T> stress, ReadOnlySpan<T> geometry, Span<T> forces)
        where T : unmanaged, ILanes<T>
    {
        for (int a = 0; a < 3; a++)
        {
            forces[a] += stiffness * ((stress.Xx * geometry[SlopesX + a]) + (stress.Xy * geometry[SlopesY + a]));
            forces[3 + a] += stiffness * ((stress.Xy * geometry[SlopesX + a]) + (stress.Yy * geometry[SlopesY + a]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Stress<T> StressOf<T>(double load, double residualStrain, ReadOnlySpan<T> geometry, ReadOnlySpan<T> displacement)
        where T : unmanaged, ILanes<T>
    {
        var ofX = Slope(geometry, displacement);
        var ofY = Slope(geometry, displacement[3..]);
        (T xx, T yy, T twiceXy) = ((model.Stretch * load) + residualStrain + ofX.X, (model.Biaxiality * load) + residualStrain + ofY.Y, (model.Shear * load) + ofX.Y + ofY.X);
        var stress = new Stress<T> { Xx = (normal * xx) + (cross * yy), Yy = (cross * xx) + (normal * yy), Xy = shear * twiceXy };
        stress.Energy = 0.5 * ((stress.Xx * xx) + (stress.Yy * yy) + (stress.Xy * twiceXy));
        return stress;
    }

    /// <summary>Adds the bonding layer's forces, and returns its energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T AddFoundation<T>(T area, ReadOnlySpan<T> coefficients, Span<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        T weight = model.FoundationStiffness / 12 * area;
        T energy = default;
        for (int first = 0; first < 6; first += 3)
        {
            T sum = Slip(coefficients, first) + Slip(coefficients, first + 1) + Slip(coefficients, first + 2);
            for (int k = first; k < first + 3; k++)
            {
                T force = weight * (sum + Slip(coefficients, k));
                energy += 0.5 * force * Slip(coefficients, k);
                gradient[Film + k] += force;
                if (coefficients.Length > Substrate)
                {
                    gradient[Substrate + k] -= force;
                }
            }
        }

        return energy;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T Slip(ReadOnlySpan<T> all, int k) => all.Length > Substrate ? all[Film + k] - all[Substrate + k] : all[Film + k];
    }

    /// <summary>The block of a displacement with itself: plane-stress elasticity, and the bonding layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteMembrane<T>(T stiffness, T foundation, ReadOnlySpan<T> geometry, Span<T> block, int size)
        where T : unmanaged, ILanes<T>
    {
        (T normalPart, T crossPart, T shearPart) = (normal * stiffness, cross * stiffness, shear * stiffness);
        for (int a = 0; a < 3; a++)
        {
            for (int b = 0; b < 3; b++)
            {
                T xx = geometry[SlopesX + a] * geometry[SlopesX + b];
                T yy = geometry[SlopesY + a] * geometry[SlopesY + b];
                T bond = (a == b ? 2 : 1) * foundation;
                block[(a * size) + b] = (normalPart * xx) + (shearPart * yy) + bond;
                block[((3 + a) * size) + 3 + b] = (normalPart * yy) + (shearPart * xx) + bond;
                block[(a * size) + 3 + b] = (crossPart * geometry[SlopesX + a] * geometry[SlopesY + b]) + (shearPart * geometry[SlopesY + a] * geometry[SlopesX + b]);
            }
        }
    }

    /// <summary>The stress of sound material, and its energy density.</summary>
    private struct Stress<T>
    {
        public T Xx;
        public T Yy;
        public T Xy;
        public T Energy;
    }
}
