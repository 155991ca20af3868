namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>The sections whose layout depends on the version of the format.</summary>
internal interface IMshVersion
{
    /// <summary>Reads up to the closing line, or returns false if this version has no use for the section.</summary>
    bool ReadSection(string name);

    /// <summary>Settles what only the whole file shows.</summary>
    void Finish();
}
