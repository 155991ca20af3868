using System.Runtime.CompilerServices;
using System.Text;
using MPI;

namespace ThinFilm.Interop.Mpi;

/// <summary>
/// A group of MPI ranks, through MPI.NET. Only numbers and pre-sized arrays cross it: anything else would reach
/// BinaryFormatter, which .NET has removed. Every method but Send, Receive and Poll is collective.
/// </summary>
internal sealed class Ranks
{
    private readonly Intracommunicator? group;

    private Ranks(Intracommunicator? group)
    {
        this.group = group;
        Rank = group?.Rank ?? 0;
        Count = group?.Size ?? 1;
    }

    /// <summary>Just this process, until MPI is started.</summary>
    public static Ranks World => NativeRuntime.IsRunning ? new(Communicator.world) : Self;

    /// <summary>Usable without MPI, except for its handle.</summary>
    public static Ranks Self { get; } = new(null);

    public int Rank { get; }

    public int Count { get; }

    public bool IsRoot => Rank == 0;

    /// <summary>The integer that the native shim turns into a communicator.</summary>
    public int Handle => HandleOf(Group);

    private Intracommunicator Group => group ?? Communicator.self;

    public double Sum(double value) => Count == 1 ? value : Reduce(value, MPI.Unsafe.MPI_SUM);

    public double Max(double value) => Count == 1 ? value : Reduce(value, MPI.Unsafe.MPI_MAX);

    public double Min(double value) => -Max(-value);

    public bool Any(bool value) => Max(value ? 1 : 0) > 0;

    /// <summary>Replaces each entry with its sum over the ranks.</summary>
    public void Sum(double[] values)
    {
        if (Count > 1 && values.Length > 0)
        {
            double[] sums = new double[values.Length];
            Reduce(values, sums, MPI.Unsafe.MPI_SUM);
            sums.CopyTo(values, 0);
        }
    }

    /// <summary>The sum over the ranks before this one.</summary>
    public int SumBefore(int value)
    {
        double[] all = new double[Count];
        all[Rank] = value;
        Sum(all);
        return (int)all.Take(Rank).Sum();
    }

    /// <summary>The root's array, on every rank.</summary>
    public T[] Broadcast<T>(T[] values)
        where T : unmanaged
    {
        if (Count == 1)
        {
            return values;
        }

        int length = values.Length;
        Group.Broadcast(ref length, 0);
        T[] shared = IsRoot ? values : new T[length];
        if (length > 0)
        {
            Group.Broadcast(ref shared, 0);
        }

        return shared;
    }

    public string Broadcast(string text) => Encoding.UTF8.GetString(Broadcast(Encoding.UTF8.GetBytes(text)));

    /// <summary>Teams of consecutive ranks; the last may be smaller.</summary>
    public Ranks Split(int teamSize) =>
        teamSize == 1 ? Self
        : teamSize >= Count ? this
        : new((Intracommunicator)Group.Split(Rank / teamSize, Rank));

    /// <summary>Frees a team that Split made. Left to MPI.NET's finalizer, it would be freed from another thread.</summary>
    public void Release(Ranks team)
    {
        if (team != this)
        {
            team.group?.Dispose();
        }
    }

    public void Send<T>(T[] values, int to, int tag)
        where T : unmanaged => Group.Send(values, to, tag);

    public T[] Receive<T>(int from, int tag)
        where T : unmanaged
    {
        var values = new T[Group.Probe(from, tag).Count(typeof(T)) ?? 0];
        Group.Receive(from, tag, ref values);
        return values;
    }

    /// <summary>A rank whose message with this tag is waiting, if there is one.</summary>
    public int? Poll(int tag) => Count == 1 ? null : Group.ImmediateProbe(Communicator.anySource, tag)?.Source;

    /// <summary>Ends every rank of the job, for faults after which the others would wait for ever.</summary>
    public void Abort(int status) => Group.Abort(status);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "comm")]
    private static extern ref int HandleOf(Communicator communicator);

    private double Reduce(double value, int operation)
    {
        double result = 0;
        Reduce(new ReadOnlySpan<double>(in value), new Span<double>(ref result), operation);
        return result;
    }

    // MPI.NET's own Allreduce generates code as it runs, which a program in machine code cannot.
    private unsafe void Reduce(ReadOnlySpan<double> mine, Span<double> all, int operation)
    {
        fixed (
            double* from = mine,
                to = all
        )
        {
            int error = MPI.Unsafe.MPI_Allreduce(
                (nint)from,
                (nint)to,
                mine.Length,
                MPI.Unsafe.MPI_DOUBLE,
                operation,
                Handle
            );
            if (error != MPI.Unsafe.MPI_SUCCESS)
            {
                throw new NativeException($"MPI_Allreduce failed with error {error}");
            }
        }
    }
}
