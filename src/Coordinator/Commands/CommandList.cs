namespace Spa3G.Coordinator.Commands;

internal static class CommandList
{
    /// <summary>In the order of the help. A run builds only the command that it names, to start sooner.</summary>
    public static readonly Dictionary<string, Func<Subcommand>> All = new()
    {
        // Running a scan
        ["scan"] = ScanCommand.Create,
        ["plan"] = PlanCommand.Create,
        ["work"] = WorkCommand.Create,
        ["submit"] = SubmitCommand.Create,
        ["status"] = StatusCommand.Create,

        // Each gene against one variable
        ["gxe"] = PartnerCommands.Gxe,
        ["hubs"] = PartnerCommands.Hubs,

        // Reading its results
        ["gather"] = ResultCommands.Gather,
        ["report"] = ResultCommands.Report,
        ["export"] = ResultCommands.Export,
        ["pair"] = PairCommand.Create,

        // Other cohorts
        ["replicate"] = ReplicationCommands.Replicate,
        ["meta"] = ReplicationCommands.Meta,

        // Simulating
        ["demo"] = () => new DemoCommand().Create(),
        ["simulate"] = () => new SimulateCommand().Create(),
        ["power"] = () => new PowerCommand().Create(),

        // The machine
        ["doctor"] = DoctorCommand.Create,
    };
}
