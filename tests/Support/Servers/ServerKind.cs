namespace TvFleet.Testing.Servers;

/// <param name="Programs">The program's name in Debian and then, where that differs, in the image.</param>
/// <param name="ConfigurationFile">A file in Configuration/. In it and in the arguments, {bind}, {port} and {folder} are filled in.</param>
public sealed record ServerKind(string[] Programs, string Image, string ConfigurationFile, string[] Arguments);
