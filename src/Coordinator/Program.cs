using Spa3G.Coordinator.Commands;

return CommandLine.Run(args);
