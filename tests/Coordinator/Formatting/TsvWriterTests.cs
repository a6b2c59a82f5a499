using System.Text;
using Spa3G.Coordinator.Formatting;

namespace Spa3G.Tests.Coordinator.Formatting;

internal sealed class TsvWriterTests
{
    [TestCase("=SUM(A1)", "'=SUM(A1)")]
    [TestCase("+1", "'+1")]
    [TestCase("-gene", "'-gene")]
    [TestCase("@cmd", "'@cmd")]
    [TestCase("\t=1", "' =1")]
    [TestCase("\"=1\"", "\"\"\"=1\"\"\"")]
    [TestCase("two\nlines", "two lines")]
    [TestCase("HLA-A", "HLA-A")]
    [TestCase("MF(α)1", "MF(α)1")]
    [TestCase(null, "NA")]
    public void NamesStayText(string? name, string expected) =>
        Assert.That(Encoding.UTF8.GetString(TsvWriter.Encode(name)), Is.EqualTo(expected));

    [Test]
    public void CellsOfAnyLengthSurviveTheBuffer()
    {
        var random = new Random(2);
        using var stream = new MemoryStream();
        var table = new TsvWriter(stream);
        var expected = new StringBuilder();
        for (int row = 0; row < 3000; row++)
        {
            string text = new('x', row % 500 == 0 ? 65_533 + (row / 500) : random.Next(200));
            table.Integer(row);
            table.Text(text);
            table.EndRow();
            expected.Append(row).Append('\t').Append(text).Append('\n');
        }

        table.Flush();
        Assert.That(Encoding.UTF8.GetString(stream.ToArray()), Is.EqualTo(expected.ToString()));
    }
}
