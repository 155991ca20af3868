using NUnit.Framework.Constraints;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports;
using ThinFilm.Hpc.Studies;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

/// <summary>The farm on one rank. Its messages need several processes, and are tested through sweeps.</summary>
public class TaskFarmTests
{
    private static readonly int[] Tasks = [3, 0, 8, 1];

    [Test]
    public void EveryTaskIsDoneOnceAndInOrder([Values(0, 1, 4)] int count, [Values(1, 2)] int teamSize)
    {
        var farm = new WatchedFarm(Tasks[..count], teamSize);
        farm.Run((task, _) => Ended(Status.Complete, $"task {task}"));
        Assert.That(farm.Started, Is.EqualTo(Tasks[..count]));
        Assert.That(farm.Results, Is.EqualTo(Tasks[..count].Select(task => (task, Status.Complete, $"task {task}"))));
    }

    [Test]
    public void AFailedTaskIsRecordedAndTheOthersGoOn([Values] bool throws)
    {
        var farm = new WatchedFarm(Tasks);
        Outcome Fail() => throws ? throw new InvalidOperationException("no luck") : Ended(Status.Failed, "no luck");
        farm.Run((task, _) => task == 0 ? Fail() : Ended(Status.Complete));
        Assert.That(farm.Results, Is.EqualTo(new[] { Done(3), (0, Status.Failed, "no luck"), Done(8), Done(1) }));
    }

    [Test]
    public void AfterAStopNoTaskStartsAndWhatWasFinishedIsKept([Range(0, 3)] int finished)
    {
        var farm = new WatchedFarm(Tasks) { StopReason = finished == 0 ? "time is up" : null };
        Outcome Work(int task, Job job)
        {
            farm.StopReason = farm.Started.Count == finished ? "time is up" : null;
            return Ended(Status.Complete);
        }

        Assert.That(() => farm.Run(Work), StopsWith("time is up"));
        Assert.That(farm.Started, Is.EqualTo(Tasks[..finished]));
        Assert.That(farm.Results, Is.EqualTo(Tasks[..finished].Select(Done)));
    }

    [Test]
    public void ATaskThatWasStoppedStopsTheFarm()
    {
        var farm = new WatchedFarm(Tasks);
        Assert.That(
            () => farm.Run((task, _) => task == 0 ? Ended(Status.Stopped, "interrupted") : Ended(Status.Complete)),
            StopsWith("interrupted")
        );
        Assert.That(farm.Results, Is.EqualTo(new[] { Done(3), (0, Status.Stopped, "interrupted") }));
    }

    [Test]
    public void ATaskThatAStopCutsShortAtAHeartbeatHasNotFailed()
    {
        var farm = new WatchedFarm(Tasks);
        Outcome Work(int task, Job job)
        {
            farm.StopReason = task == 0 ? "interrupted" : null;
            job.Heartbeat();
            return Ended(Status.Complete);
        }

        Assert.That(() => farm.Run(Work), StopsWith("interrupted"));
        Assert.That(farm.Results, Is.EqualTo(new[] { Done(3), (0, Status.Stopped, "interrupted") }));
    }

    [Test]
    public void ATaskResumesItsResultAndReportsProgressToTheFarm()
    {
        var farm = new WatchedFarm([5]);
        farm.Run(
            (_, job) =>
            {
                job.Monitor.Saved(2, 9, $"{job.Existing}");
                return Ended(Status.Complete);
            }
        );
        Assert.That(farm.Progress, Is.EqualTo(new[] { (2, 9, "Resume") }));
    }

    private static (int, Status, string) Done(int task) => (task, Status.Complete, "");

    private static Outcome Ended(Status status, string reason = "") => new(status, reason, [], [], []);

    private static EqualStringConstraint StopsWith(string reason) =>
        Throws.TypeOf<OperationCanceledException>().With.Message.EqualTo(reason);

    private sealed class WatchedFarm(int[] tasks, int teamSize = 1) : IMonitor
    {
        public string? StopReason { get; set; }

        public List<int> Started { get; } = [];

        public List<(int Task, Status Status, string Reason)> Results { get; } = [];

        public List<(int Done, int Total, string Detail)> Progress { get; } = [];

        public void Saved(int done, int total, string detail) => Assert.Fail("a task's progress is not the farm's");

        public void Run(Func<int, Job, Outcome> work)
        {
            var job = new Job("unused", ExistingResult.Refuse, WithReport: false, this, Ranks.Self);
            var farm = new TaskFarm(job, teamSize, tasks, result =>
                Results.Add((result.Task, result.Status, result.Reason))
            )
            {
                Progress = (done, total, detail) => Progress.Add((done, total, detail)),
            };
            farm.Run(
                (task, teamJob) =>
                {
                    Started.Add(task);
                    return work(task, teamJob);
                }
            );
        }
    }
}
