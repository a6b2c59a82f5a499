using Spa3G.Shared.Input;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Input;

/// <summary>Builds studies in a scratch folder that lasts for one test.</summary>
internal abstract class InputTest
{
    private readonly List<StudyFile> opened = [];

    protected ScratchFolder Folder { get; private set; } = null!;

    /// <summary>Of the last study built.</summary>
    protected InputSummary Summary { get; private set; } = null!;

    [SetUp]
    public void CreateFolder() => Folder = new ScratchFolder();

    [TearDown]
    public void DeleteFolder()
    {
        opened.ForEach(file => file.Dispose());
        opened.Clear();
        Folder.Dispose();
    }

    protected Study Build(InputOptions options, bool keepAllVariants = false)
    {
        string path = Folder[$"study{opened.Count}.bin"];
        Summary = StudyBuilder.Build(options, path, keepAllVariants);
        opened.Add(StudyFile.Open(path));
        return opened[^1].Study;
    }
}
