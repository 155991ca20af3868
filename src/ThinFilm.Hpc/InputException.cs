namespace ThinFilm.Hpc;

/// <summary>The input is wrong or ambiguous. The message names every fault found, one to a line; nothing has been changed.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message)
        : base(message) { }

    internal InputException(IEnumerable<string> faults)
        : base(string.Join('\n', faults)) { }
}
