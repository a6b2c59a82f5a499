using System.Text.Json;

namespace Spa3G.Coordinator.Simulation;

/// <summary>Choices are spelled alike in options and in files: HeavyTailed is heavy-tailed.</summary>
internal static class EnumNames
{
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string[] All<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(Of)];

    public static T Parse<T>(string name)
        where T : struct, Enum => Enum.GetValues<T>().Single(value => Of(value) == name);
}
