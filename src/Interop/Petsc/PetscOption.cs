using System.Text.RegularExpressions;

namespace ThinFilm.Interop.Petsc;

/// <summary>One entry of PETSc's options database.</summary>
/// <param name="Name">With its dash, and in lower case, since PETSc ignores case.</param>
/// <param name="Value">Empty for a flag.</param>
internal sealed partial record PetscOption(string Name, string Value)
{
    public static IEnumerable<PetscOption> Parse(string commandLine) =>
        BeforeName()
            .Split(commandLine.Trim())
            .Where(option => option != "")
            .Select(option => option.Split(' ', 2))
            .Select(words => new PetscOption(words[0].ToLowerInvariant(), words.ElementAtOrDefault(1) ?? ""));

    public override string ToString() => Value == "" ? Name : $"{Name} {Value}";

    // A dash before a digit starts a negative value.
    [GeneratedRegex(" +(?=-[A-Za-z])")]
    private static partial Regex BeforeName();
}
