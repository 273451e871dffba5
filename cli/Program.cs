using System.CommandLine;
using TvFleet.Cli;

var root = new RootCommand("Restores noisy plant signals by total variation, and raises alerts that do not chatter.")
{
};

return await CommandRunner.RunAsync(root, args);
