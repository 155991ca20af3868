using static ThinFilm.Interop.Hdf5.H5;

namespace ThinFilm.Interop.Hdf5;

/// <summary>The type of a dataset's values in the file.</summary>
internal enum StoredType : byte
{
    Real,
    Integer,

    /// <summary>The enumeration that h5py reads as bool.</summary>
    Flag,

    /// <summary>UTF-8 of any length.</summary>
    Text,
}

internal static class StoredTypes
{
    private const int Utf8 = 1;

    private static readonly long[] Identifiers = [Ids.Float64, Ids.Int32, CreateFlag(), CreateText()];

    public static long Identifier(this StoredType type) => Identifiers[(int)type];

    private static long CreateFlag()
    {
        long type = Check(H5Tenum_create(Ids.Int8));
        Check(H5Tenum_insert(type, "FALSE", 0));
        Check(H5Tenum_insert(type, "TRUE", 1));
        return type;
    }

    private static long CreateText()
    {
        long type = Check(H5Tcopy(Ids.Text));
        Check(H5Tset_size(type, nuint.MaxValue));
        Check(H5Tset_cset(type, Utf8));
        return type;
    }
}
