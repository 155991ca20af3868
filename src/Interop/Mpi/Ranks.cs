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
    private readonly Intracommunicator communicator;

    private Ranks(Intracommunicator communicator)
    {
        this.communicator = communicator;
        Rank = communicator.Rank;
        Count = communicator.Size;
    }

    public static Ranks World => new(Communicator.world);

    public static Ranks Self => new(Communicator.self);

    public int Rank { get; }

    public int Count { get; }

    public bool IsRoot => Rank == 0;

    /// <summary>The integer that the native shim turns into a communicator.</summary>
    public int Handle => HandleOf(communicator);

    public double Sum(double value) => Count == 1 ? value : communicator.Allreduce(value, Operation<double>.Add);

    public double Max(double value) => Count == 1 ? value : communicator.Allreduce(value, Operation<double>.Max);

    public double Min(double value) => -Max(-value);

    public bool Any(bool value) => Max(value ? 1 : 0) > 0;

    /// <summary>Replaces each entry with its sum over the ranks.</summary>
    public void Sum(double[] values)
    {
        if (Count > 1 && values.Length > 0)
        {
            double[] sums = new double[values.Length];
            communicator.Allreduce(values, Operation<double>.Add, ref sums);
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
        communicator.Broadcast(ref length, 0);
        T[] shared = IsRoot ? values : new T[length];
        if (length > 0)
        {
            communicator.Broadcast(ref shared, 0);
        }

        return shared;
    }

    public string Broadcast(string text) => Encoding.UTF8.GetString(Broadcast(Encoding.UTF8.GetBytes(text)));

    public Ranks Split(int group) => new((Intracommunicator)communicator.Split(group, Rank));

    public void Send<T>(T[] values, int to, int tag)
        where T : unmanaged => communicator.Send(values, to, tag);

    public T[] Receive<T>(int from, int tag)
        where T : unmanaged
    {
        var values = new T[communicator.Probe(from, tag).Count(typeof(T)) ?? 0];
        communicator.Receive(from, tag, ref values);
        return values;
    }

    /// <summary>A rank whose message with this tag is waiting, if there is one.</summary>
    public int? Poll(int tag) => communicator.ImmediateProbe(Communicator.anySource, tag)?.Source;

    /// <summary>Ends every rank of the job, for faults after which the others would wait for ever.</summary>
    public void Abort(int status) => communicator.Abort(status);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "comm")]
    private static extern ref int HandleOf(Communicator communicator);
}
