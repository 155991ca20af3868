using System.Diagnostics;
using System.Text;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Archive;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Hpc.Studies;

internal sealed record TaskResult(int Task, Status Status, string Reason, double Seconds);

/// <summary>
/// Hands tasks to teams of ranks as each falls free. The first rank works too, and answers the others at every heartbeat
/// of its own task. Only the first rank of each team talks to it.
/// </summary>
internal sealed class TaskFarm : IMonitor
{
    private const int ResultTag = 1;
    private const int TaskTag = 2;
    private const int StopTag = 3;
    private const int None = -1;

    /// <summary>As a task: none is left, and a stop message is on its way that must be received.</summary>
    private const int NoneAfterStop = -2;

    private readonly Job job;
    private readonly Ranks all;
    private readonly Ranks team;
    private readonly Queue<int> waiting;
    private readonly Action<TaskResult> collect;
    private readonly HashSet<int> busyLeaders;
    private string? stopReason;
    private bool stopReceived;

    /// <param name="tasks">Needed on the first rank only.</param>
    /// <param name="collect">Called on the first rank only; it must not throw.</param>
    public TaskFarm(Job job, int teamSize, IEnumerable<int> tasks, Action<TaskResult> collect)
    {
        this.job = job;
        this.collect = collect;
        all = job.Ranks;
        team = all.Split(teamSize);
        waiting = new Queue<int>(all.IsRoot ? tasks : []);
        busyLeaders = [.. Enumerable.Range(1, all.IsRoot ? all.Count - 1 : 0).Where(rank => rank % teamSize == 0)];
    }

    /// <summary>Hears of the progress within the first rank's own task.</summary>
    public Action<int, int, string>? Progress { get; init; }

    string? IMonitor.StopReason
    {
        get
        {
            if (all.IsRoot)
            {
                Serve();
            }
            else if (team.IsRoot && !stopReceived && all.Poll(StopTag) is not null)
            {
                ReceiveStop();
            }

            return stopReason ?? job.Monitor.StopReason;
        }
    }

    /// <summary>Collective. Throws OperationCanceledException on every rank if the work was cut short.</summary>
    /// <param name="work">Does one task, with the team's job; that job's Output is still the farm's.</param>
    public void Run(Func<int, Job, Reports.Outcome> work)
    {
        var teamJob = job with { Monitor = this, Ranks = team, Existing = ExistingResult.Resume };
        TaskResult? result = null;
        while (team.Broadcast([team.IsRoot ? Exchange(result) : None])[0] is >= 0 and int task)
        {
            result = Attempt(task, () => work(task, teamJob));
        }

        all.Release(team);

        // Sleeping, not MPI's busy wait, leaves the core to a rank that shares it.
        while (busyLeaders.Count > 0)
        {
            Serve();
            Thread.Sleep(1);
        }

        if (all.Broadcast(stopReason ?? "") is not "" and var reason)
        {
            throw new OperationCanceledException(reason);
        }
    }

    void IMonitor.Saved(int done, int total, string detail) => Progress?.Invoke(done, total, detail);

    private static byte[] Encode(TaskResult? result) =>
        Encoding.UTF8.GetBytes(
            result is null
                ? "-"
                : FormattableString.Invariant($"{result.Task} {(int)result.Status} {result.Seconds} {result.Reason}")
        );

    private static TaskResult? Decode(byte[] message) =>
        Encoding.UTF8.GetString(message).Split(' ', 4) is [var task, var status, var seconds, var reason]
            ? new TaskResult(
                int.Parse(task, null),
                (Status)int.Parse(status, null),
                reason,
                double.Parse(seconds, System.Globalization.CultureInfo.InvariantCulture)
            )
            : null;

    // Within a team of several ranks, only faults that all of them throw together can be survived.
    private TaskResult Attempt(int task, Func<Reports.Outcome> work)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            var outcome = work();
            return new TaskResult(task, outcome.Status, outcome.Reason, clock.Elapsed.TotalSeconds);
        }
        catch (OperationCanceledException stop)
        {
            return new TaskResult(task, Status.Stopped, stop.Message, clock.Elapsed.TotalSeconds);
        }
        catch (Exception error) when (team.Count == 1 || error is InputException or IOException or SolverException)
        {
            return new TaskResult(task, Status.Failed, error.Message, clock.Elapsed.TotalSeconds);
        }
    }

    /// <summary>Gives in a result, and returns the next task.</summary>
    private int Exchange(TaskResult? result)
    {
        if (all.IsRoot)
        {
            int own = Next(result);
            Serve();
            return own;
        }

        all.Send(Encode(result), 0, ResultTag);
        int next = all.Receive<int>(0, TaskTag)[0];
        if (next == NoneAfterStop && !stopReceived)
        {
            ReceiveStop();
        }

        return next;
    }

    private void Serve()
    {
        StopAll(job.Monitor.StopReason);
        while (busyLeaders.Count > 0 && all.Poll(ResultTag) is int leader)
        {
            int next = Next(Decode(all.Receive<byte>(leader, ResultTag)));
            all.Send([next], leader, TaskTag);
            if (next < 0)
            {
                busyLeaders.Remove(leader);
            }
        }
    }

    private int Next(TaskResult? result)
    {
        if (result is not null)
        {
            collect(result);
        }

        StopAll(result?.Status == Status.Stopped ? result.Reason : job.Monitor.StopReason);
        return stopReason is not null ? NoneAfterStop
            : waiting.TryDequeue(out int task) ? task
            : None;
    }

    private void StopAll(string? reason)
    {
        if (stopReason is null && reason is not null)
        {
            stopReason = reason;
            foreach (int leader in busyLeaders)
            {
                all.Send(Encoding.UTF8.GetBytes(reason), leader, StopTag);
            }
        }
    }

    private void ReceiveStop()
    {
        stopReason = Encoding.UTF8.GetString(all.Receive<byte>(0, StopTag));
        stopReceived = true;
    }
}
