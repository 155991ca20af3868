using OxyPlot;

namespace ThinFilm.Hpc.Reports.Drawing;

/// <summary>Okabe and Ito's colours, which stay apart in print and for colour-blind readers.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.Parse("#1D2430");
    public static readonly OxyColor Grey = OxyColor.Parse("#8A93A0");
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Orange = OxyColor.Parse("#E69F00");
    public static readonly OxyColor Green = OxyColor.Parse("#009E73");
    public static readonly OxyColor Red = OxyColor.Parse("#D62020");
    public static readonly OxyColor Purple = OxyColor.Parse("#CC79A7");
    public static readonly OxyColor Sky = OxyColor.Parse("#56B4E9");

    /// <summary>For quantities, from low to high.</summary>
    public static readonly OxyPalette Sequential = OxyPalettes.Viridis(256);

    private static readonly OxyColor[] Distinct = [Blue, Orange, Green, Purple, Sky, Ink, Red, Grey];

    public static OxyColor Category(int index) => Distinct[index % Distinct.Length];

    /// <summary>The colour of one of several curves in order, short of the yellow that vanishes on white.</summary>
    public static OxyColor InOrder(int index, int count) => Sequential.Colors[220 * index / Math.Max(count - 1, 1)];
}
