namespace ThinFilm.Interop;

/// <summary>A native library is missing or reported an error; the message is the library's own.</summary>
internal sealed class NativeException(string message) : Exception(message);
