namespace ThinFilm.Hpc;

/// <summary>The input is wrong or ambiguous. The message names every fault found, one to a line; nothing has been changed.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    public InputException(IEnumerable<string> faults)
        : this(string.Join('\n', faults))
    {
    }
}
